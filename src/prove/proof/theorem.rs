//! What a checked proof folder has shown, in words.

use std::fmt;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use crate::bounds::most_adms;
use crate::model::Instance;
use crate::run::Techniques;

/// What a proof folder has shown. Only [`verify_proof`](crate::verify_proof) makes one, and
/// `Display` states it in a sentence.
#[derive(Clone, Debug)]
pub struct Theorem {
    pub(super) instance: Instance,
    /// The number of ring orders, if the bound holds in all of them.
    pub(super) orders: Option<usize>,
    pub(super) lower_bound: Option<usize>,
    pub(super) adms: Option<usize>,
    pub(super) checks: Checks,
}

/// How the bound was checked.
#[derive(Clone, Debug)]
pub(super) enum Checks {
    NoBound,
    /// What the referee says that it rests on, and how many cases were searched again for it.
    Referee {
        grounds: String,
        afresh: usize,
    },
    Cases(CaseCounts, Techniques),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CaseCounts {
    pub cases: usize,
    pub formulas: usize,
    /// The cases with a stored argument for the referee, those that were searched again for it,
    /// and those in which the engine's counting leaves only some node sets to the formulas.
    pub refereed: usize,
    pub afresh: usize,
    pub pruned: usize,
}

impl CaseCounts {
    fn lines(self, techniques: Techniques) -> Vec<String> {
        let Self { cases, formulas, refereed, afresh, pruned } = self;
        let engine = "Only the engine checked the";
        if cases == 0 {
            return vec![format!("{engine} bound: it counted again, and needs no case.")];
        }
        let lrat = "and checked an LRAT proof of each";
        let lines = [
            (cases, format!("{engine} counting bound, and that its {cases} case(s) miss nothing.")),
            (formulas, format!("It derived their {formulas} formula(s) again, {lrat}.")),
            (pruned, format!("{engine} node sets that {pruned} case(s) leave to no formula.")),
            (refereed, format!("The referee checked the arguments of {refereed} case(s).")),
            (afresh, proved_afresh(afresh)),
            (cases, format!("The cases may rely on: {techniques}.")),
        ];
        lines.into_iter().filter(|(count, _)| *count > 0).map(|(_, line)| line).collect()
    }
}

fn proved_afresh(cases: usize) -> String {
    format!("{cases} case(s) of format 1 were proved afresh for the referee, without their files.")
}

/// The demands as lines `from to units`, sorted, which is the text that the theorem's hash is of.
fn listed_traffic(instance: &Instance) -> Option<String> {
    let demands = instance.part_sizes().is_none().then(|| instance.demands())?;
    let rows = demands.map(|demand| (demand.from, demand.to, demand.units)).sorted();
    Some(rows.map(|(from, to, units)| format!("{from} {to} {units}\n")).collect())
}

impl Theorem {
    /// What it is about.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Every design has at least this many ADMs, if the folder claims a bound.
    pub fn lower_bound(&self) -> Option<usize> {
        self.lower_bound
    }

    /// The folder's design has this many ADMs, if it has one.
    pub fn adms(&self) -> Option<usize> {
        self.adms
    }

    /// What was checked, and by what, in lines of text.
    pub fn method(&self) -> String {
        const MAX_SHOWN_DEMANDS: usize = 60;
        let mut lines = Vec::new();
        if let Some(traffic) = listed_traffic(&self.instance)
            && traffic.lines().count() <= MAX_SHOWN_DEMANDS
        {
            let demands = traffic.lines().join("; ");
            lines.push(format!("The demands, as from, to and units: {demands}."));
        }
        lines.extend(self.adms.map(|_| "Checked the design.".to_owned()));
        match &self.checks {
            Checks::NoBound => {}
            Checks::Referee { grounds, afresh } => {
                lines.extend((*afresh > 0).then(|| proved_afresh(*afresh)));
                lines.push(format!("The referee checked the whole bound. {grounds}"));
            }
            Checks::Cases(tally, techniques) => lines.extend(tally.lines(*techniques)),
        }
        lines.into_iter().map(|line| line + "\n").collect()
    }
}

impl fmt::Display for Theorem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instance = &self.instance;
        let subject = match self.orders {
            Some(orders) => {
                let (graph, rules) = (instance.graph_name(), instance.rules());
                format!("{graph} with {rules}, in any of its {orders} ring orders,")
            }
            None => instance.to_string(),
        };
        let subject = match listed_traffic(instance) {
            Some(traffic) => {
                let (units, hash) = (instance.total_units(), Sha256::digest(traffic));
                format!("{subject} ({units} units in all, SHA-256 {hash:x})")
            }
            None => subject,
        };
        write!(f, "Theorem: ")?;
        let relation = match (self.lower_bound, self.adms) {
            (Some(lower), Some(adms)) if lower == adms => {
                write!(f, "the least cost of {subject} is {adms} ADMs")?;
                Some(format!("= {adms}"))
            }
            (Some(lower), None) if lower > most_adms(instance) => {
                write!(f, "{subject} has no design at all")?;
                None
            }
            (Some(lower), _) => {
                write!(f, "{subject} has no design with fewer than {lower} ADMs")?;
                Some(format!(">= {lower}"))
            }
            (None, adms) => {
                let subject = if self.orders.is_some() { instance.to_string() } else { subject };
                write!(f, "{subject} has a design with {} ADMs", adms.unwrap_or(0))?;
                adms.map(|adms| format!("<= {adms}"))
            }
        };
        match instance.symbol().zip(relation) {
            Some((symbol, relation)) => write!(f, ": {symbol} {relation}."),
            None => write!(f, "."),
        }
    }
}
