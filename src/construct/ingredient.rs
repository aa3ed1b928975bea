//! The one ingredient of the report's constructions that takes a search: K4,4,4 at C = 2.

use std::sync::OnceLock;

use super::excerpt::Stored;
use super::gadgets;
use super::method::K444_NODES;
use crate::check::CheckedDesign;
use crate::error::{Error, Result};
use crate::model::Instance;
use crate::sat::Solver;
use crate::search::{Settings, Start, search};

/// The cost that gives the 34/33 construction its name.
const ADMS: usize = 34;
/// Work, not time, so that every machine finds the same design. It needs a small part of this.
const EFFORT: u64 = 20_000_000_000;

/// Adds a design for K4,4,4 with 34 ADMs, unless the stock already gives one.
pub(super) fn supply_k444(stock: &mut Vec<Stored<'_>>) -> Result<()> {
    static FOUND: OnceLock<Result<CheckedDesign>> = OnceLock::new();
    let at_hand = gadgets::cheapest(K444_NODES, 2, stock);
    if at_hand.get(&4).and_then(|family| family.get(3)).is_none_or(|it| it.adms() > ADMS) {
        let design = FOUND.get_or_init(find).as_ref().map_err(Error::clone)?;
        stock.push(Stored { name: "K4,4,4 by search", design });
    }
    Ok(())
}

fn find() -> Result<CheckedDesign> {
    let instance = Instance::multipartite(&[4, 4, 4], 2)?;
    let settings = Settings {
        threads: 1,
        // Every build has this solver.
        solver: Solver::Varisat,
        effort: Some(EFFORT),
        ..Settings::default()
    };
    let standing = search(&instance, Some(ADMS), Start::default(), &settings, &|_, _| Ok(()))?;
    let found = standing.best.filter(|design| design.adms() <= ADMS);
    found.ok_or_else(|| Error::Failure(format!("no design for {instance} with {ADMS} was found")))
}
