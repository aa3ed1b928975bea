use std::collections::HashSet;

use super::*;
use crate::construct::may_serve;
use crate::library::Library;
use crate::model::Instance;

/// Far below the search's effort, so that the tests are quick.
const LITTLE_WORK: f64 = 20_000.0;

/// It fails if one has no layer.
fn for_each_shipped_master(mut test: impl FnMut(Liftable<'_>)) {
    let library = Library::shipped();
    for master in library.masters() {
        let ring = Instance::all_to_all(100 * master.nodes, master.capacity).unwrap();
        let entries =
            library.entries_where(|it| it.nodes() / 2 == master.nodes / 2 && may_serve(it, &ring));
        let stock = entries.iter().map(|it| Stored { name: it.name(), design: it.design() });
        let liftable = Liftable::new(master, &stock.collect_vec(), Geometry(SOURCE));
        test(liftable.unwrap_or_else(|| panic!("no layer for {master:?}")));
    }
}

fn fields_for(master: &Master) -> impl Iterator<Item = usize> {
    (LEAST_ORDER..200).filter(|&q| (q - 1) % master.index == 0 && prime_under(q).is_some())
}

#[test]
fn labels_that_are_expected_are_found_and_fill_each_coset_once() {
    let mut found = 0;
    for_each_shipped_master(|it| {
        let is_quick =
            |&order: &usize| it.vertex_order().expected_work(order.min(128)) < LITTLE_WORK;
        let quick = fields_for(it.master).filter(is_quick).collect_vec();
        // The smallest field has the least room, and the largest lends only some of its elements.
        for &order in quick.first().into_iter().chain(quick.last()) {
            let field = Field::new(order).unwrap();
            let labels = labels::search(it.vertex_order(), &field, &crate::run::Stop::new());
            let labels = labels.unwrap_or_else(|| panic!("GF({order}), {:?}", it.master));
            let coset = |arc: &MasterArc| {
                let [tail, head] = arc.vertices.map(|vertex| labels[vertex]);
                let exponent =
                    (0..order).find(|&e| field.add(tail, field.primitive_power(e)) == head);
                (arc.length, exponent.unwrap() % it.master.index)
            };
            assert_eq!(it.arcs.iter().map(coset).collect::<HashSet<_>>().len(), it.arcs.len());
            found += 1;
        }
    });
    assert!(found > 60, "{found}");
}
