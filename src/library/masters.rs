//! The masters that are built into the program. Each is stored as the certificate of a limit.

use std::path::Path;
use std::sync::OnceLock;

use crate::io::limit::parse_limit;
use crate::model::Master;

const SHIPPED: &str = include_str!("../../data/masters.jsonl");

/// They are checked when they are first asked for.
pub(super) fn shipped() -> &'static [Master] {
    static CHECKED: OnceLock<Vec<Master>> = OnceLock::new();
    let read = |line: &str| parse_limit(line.as_bytes(), Path::new("a master")).ok()?.as_master();
    CHECKED.get_or_init(|| SHIPPED.lines().filter_map(read).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shipped_master_is_valid_and_has_its_command() {
        assert_eq!(shipped().len(), SHIPPED.lines().count());
        assert!(SHIPPED.lines().all(|line| line.contains(r#""command":"ringgroom limit "#)));
    }
}
