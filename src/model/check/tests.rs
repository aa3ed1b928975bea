use super::*;
use crate::model::Demand;

type ArcLists = Vec<Vec<(usize, usize)>>;

fn design(blocks: &ArcLists) -> Design {
    let mut design = Design::new();
    for block in blocks {
        design.push(Direction::Clockwise, block.iter().map(|&(u, v)| Trip::new(u, v)));
    }
    design
}

fn t5() -> (Instance, ArcLists) {
    let large = vec![(0, 1), (1, 2), (0, 2), (2, 3), (2, 4), (3, 0), (4, 0)];
    (Instance::all_to_all(5, 2).unwrap(), vec![vec![(1, 3), (3, 4), (4, 1)], large])
}

fn fault_of(instance: &Instance, design: Design) -> String {
    match check(instance, design) {
        Err(Error::Invalid(message)) => message,
        other => panic!("expected a fault, got {other:?}"),
    }
}

#[test]
fn accepts_a_valid_design_and_counts_its_cost() {
    let (instance, blocks) = t5();
    let checked = check(&instance, design(&blocks)).unwrap();
    assert_eq!(checked.adms(), 8);
    assert!(checked.clone().costing(8).is_ok());
    assert_eq!(
        checked.costing(7).unwrap_err().to_string(),
        "the cost is stated as 7 ADMs, but is 8"
    );
}

#[test]
fn names_each_kind_of_damage() {
    type Damage = fn(&mut ArcLists);
    let cases: [(Damage, &str); 7] = [
        (|b| b[0].truncate(2), "request 1-4 is missing"),
        (|b| b.push(vec![(3, 4)]), "request 3-4 in block 2 is served twice"),
        (|b| b[0][0] = (3, 1), "request 3-1 in block 0 goes in the wrong direction"),
        (|b| b[0][0] = (1, 5), "block 0 has node 5, off the ring"),
        (|b| b[0][0] = (1, 1 << 16), "block 0 has node 65535, off the ring"),
        (|b| b[0][0] = (1, 1), "request 1-1 in block 0 is not in the instance"),
        (
            |b| {
                let moved = b[0].pop().unwrap();
                b[1].push(moved)
            },
            "link 0-1 in block 1 is overloaded: 3 > C=2",
        ),
    ];
    for (damage, message) in cases {
        let (instance, mut blocks) = t5();
        damage(&mut blocks);
        assert_eq!(fault_of(&instance, design(&blocks)), message);
    }
}

#[test]
fn enforces_the_caps() {
    let (instance, blocks) = t5();
    let one_wavelength = instance.clone().with_max_wavelengths(1).unwrap();
    assert!(fault_of(&one_wavelength, design(&blocks)).contains("2 wavelengths are used"));
    let small_blocks = instance.with_max_adms_per_wavelength(4).unwrap();
    assert!(fault_of(&small_blocks, design(&blocks)).contains("block 1 has 5 ADMs"));
}

#[test]
fn counts_units_and_keeps_whole_demands_whole() {
    let instance = Instance::from_demands(4, 3, Routing::Path, [Demand::new(0, 2, 4)]).unwrap();
    let carrying = |amounts: &[usize]| {
        let mut design = Design::new();
        for &units in amounts {
            design.push(Direction::Clockwise, [Trip::with_units(0, 2, units)]);
        }
        design
    };
    assert_eq!(check(&instance, carrying(&[3, 1])).unwrap().adms(), 4);
    assert!(fault_of(&instance, carrying(&[4])).contains("overloaded: 4 > C=3"));
    assert!(fault_of(&instance, carrying(&[3])).contains("missing 1 of its 4 units"));
    assert!(fault_of(&instance, carrying(&[3, 2])).contains("served twice"));
    assert!(fault_of(&instance, carrying(&[3, 0, 1])).contains("no units"));
    assert!(fault_of(&instance.with_whole_demands(true), carrying(&[3, 1])).contains("is split"));
}

/// The checker and the model describe routes independently, and must agree.
#[test]
fn allows_exactly_the_routes_of_the_model_and_loads_their_links() {
    for (routing, n) in itertools::iproduct!(Routing::ALL.iter().copied(), 2..8) {
        let instance = Instance::all_to_all(n, 1).unwrap().with_routing(routing).unwrap();
        for demand in instance.demands() {
            let (u, v) = (demand.from, demand.to);
            let routes: Vec<_> = routing.routes(n, u, v).collect();
            for direction in [Direction::Clockwise, Direction::Counterclockwise] {
                let route = routes.iter().find(|r| (r.from, r.direction) == (u, direction));
                assert_eq!(may_travel(&instance, direction, Trip::new(u, v)), route.is_some());
                let block = Block { direction, trips: &[Trip::with_units(u, v, 2)] };
                if let Some(route) = route {
                    let first = route.links(n).min().map(|link| (link, 2));
                    assert_eq!(overloaded_link(&instance, block), first);
                }
            }
        }
    }
}

#[test]
fn a_large_demand_must_be_served_to_its_last_unit() {
    let demands = [crate::model::Demand::new(0, 1, 65_537)];
    let instance = Instance::from_demands(3, 1_000_000, Routing::default(), demands).unwrap();
    for units in [1, 65_536, 65_537, 65_538, usize::MAX] {
        let mut design = Design::new();
        design.push(Direction::Clockwise, [Trip::with_units(0, 1, units)]);
        assert_eq!(check(&instance, design).is_ok(), units == 65_537);
    }
}
