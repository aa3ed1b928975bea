//! What a checked proof folder has shown, in words.

use std::fmt;

use crate::bounds::Counts;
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
    pub(super) cases: usize,
    pub(super) formulas: usize,
    pub(super) techniques: Techniques,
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
        let design = if self.adms.is_some() { "Checked the design.\n" } else { "" };
        let (cases, formulas) = (self.cases, self.formulas);
        let bound = match (self.lower_bound, cases) {
            (None, _) => String::new(),
            (Some(_), 0) => "Derived the counting bound again; it needs no case.\n".into(),
            (Some(_), _) => format!(
                "Derived the counting bound, {cases} cases and their {formulas} formulas again, \
                 and checked an LRAT proof of each formula.\nThe cases may rely on: {}.\n",
                self.techniques
            ),
        };
        format!("{design}{bound}")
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
        write!(f, "Theorem: ")?;
        let relation = match (self.lower_bound, self.adms) {
            (Some(lower), Some(adms)) if lower == adms => {
                write!(f, "the least cost of {subject} is {adms} ADMs")?;
                Some(format!("= {adms}"))
            }
            (Some(lower), None) if lower > Counts::new(instance).most_adms => {
                write!(f, "{subject} has no design at all")?;
                None
            }
            (Some(lower), _) => {
                write!(f, "{subject} has no design with fewer than {lower} ADMs")?;
                Some(format!(">= {lower}"))
            }
            (None, adms) => {
                write!(f, "{instance} has a design with {} ADMs", adms.unwrap_or(0))?;
                adms.map(|adms| format!("<= {adms}"))
            }
        };
        match instance.symbol().zip(relation) {
            Some((symbol, relation)) => write!(f, ": {symbol} {relation}."),
            None => write!(f, "."),
        }
    }
}
