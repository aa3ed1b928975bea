//! Gadgets: designs for multipartite graphs, which serve as building blocks for large rings.

pub(crate) mod hunt;
mod ledger;
pub(crate) mod shapes;
