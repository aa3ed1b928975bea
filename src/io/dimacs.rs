//! DIMACS files: formulas for any SAT solver, and the way back from its answer to a design.
//!
//! The comments of an encoded question hold the instance and the meaning of each variable, so the
//! file can be decoded with nothing else at hand, by any later version.

use std::io::{self, BufRead, Write};
use std::path::Path;

use super::instance::InstanceFile;
use super::numbers::Numbers;
use crate::encode::{Cnf, Formula, Lit};
use crate::model::{
    CheckedDesign, Direction, Error, Instance, Result, Route, assemble, bad_input, check,
};

const FORMAT: u32 = 1;
const MAX_COMMENT_BYTES: usize = 1 << 26;
const MAX_LITERALS: usize = 1 << 25;

/// Appends each number with a space after it, and then `end`.
pub(crate) fn push_numbers<T: itoa::Integer>(line: &mut Vec<u8>, numbers: &[T], end: &[u8]) {
    let mut digits = itoa::Buffer::new();
    for &number in numbers {
        line.extend_from_slice(digits.format(number).as_bytes());
        line.push(b' ');
    }
    line.extend_from_slice(end);
}

pub(crate) fn write_clauses(writer: &mut dyn Write, cnf: &Cnf) -> io::Result<()> {
    writeln!(writer, "p cnf {} {}", cnf.variables(), cnf.clause_count())?;
    let mut line = Vec::new();
    cnf.clauses().try_for_each(|clause| {
        line.clear();
        push_numbers(&mut line, clause, b"0\n");
        writer.write_all(&line)
    })
}

pub(crate) fn write_question(
    writer: &mut dyn Write,
    instance: &Instance,
    max_adms: usize,
    formula: &Formula,
) -> io::Result<()> {
    writeln!(writer, "c ringgroom {FORMAT}")?;
    write!(writer, "c instance ")?;
    super::write_line(writer, &InstanceFile::from(instance))?;
    writeln!(writer, "c max-adms {max_adms}")?;
    writeln!(writer, "c Each line below: variable, block, from, to, units, 1 if clockwise.")?;
    for meaning in &formula.meanings {
        let Route { from, to, direction, .. } = meaning.route;
        let (variable, block, units) = (meaning.variable, meaning.block, meaning.units);
        let clockwise = u8::from(direction == Direction::Clockwise);
        writeln!(writer, "c carries {variable} {block} {from} {to} {units} {clockwise}")?;
    }
    write_clauses(writer, &formula.cnf)
}

/// Hands each comment before the clauses to `on_comment`, and returns the numbers of variables
/// and clauses.
pub(crate) fn read_header(
    numbers: &mut Numbers<impl BufRead>,
    mut on_comment: impl FnMut(&str) -> Result<(), String>,
) -> Result<(usize, usize), String> {
    while numbers.take_letter(b'c')? {
        on_comment(&numbers.rest_of_line(MAX_COMMENT_BYTES)?)?;
    }
    let header = numbers.rest_of_line(100).unwrap_or_default();
    match header.split_whitespace().collect::<Vec<_>>()[..] {
        ["p", "cnf", variables, clauses] => variables.parse().ok().zip(clauses.parse().ok()),
        _ => None,
    }
    .ok_or_else(|| "expected the DIMACS header 'p cnf VARIABLES CLAUSES'".into())
}

/// What the comments of an encoded question say.
#[derive(Default)]
struct Legend {
    has_version: bool,
    instance: Option<Instance>,
    max_adms: Option<usize>,
    carries: Vec<[usize; 6]>,
}

impl Legend {
    fn read(&mut self, comment: &str) -> Result<(), String> {
        let (key, value) = comment.split_once(' ').unwrap_or((comment, ""));
        let damaged = || format!("the comment '{key}' is damaged");
        match key {
            "ringgroom" if value == FORMAT.to_string() => self.has_version = true,
            "ringgroom" => return Err(format!("format {value} is not known to this version")),
            "instance" => {
                let file: InstanceFile = serde_json::from_str(value).map_err(|_| damaged())?;
                self.instance = Some(file.into_instance().map_err(|error| error.to_string())?);
            }
            "max-adms" => self.max_adms = Some(value.parse().map_err(|_| damaged())?),
            "carries" => {
                let number = |word: &str| word.parse::<u32>().ok().map(|n| n as usize);
                let numbers: Option<Vec<_>> = value.split_whitespace().map(number).collect();
                self.carries.push(numbers.and_then(|n| n.try_into().ok()).ok_or_else(damaged)?);
            }
            _ => {}
        }
        Ok(())
    }
}

/// The design that a solver's answer stands for, and the question's budget. The answer must
/// satisfy every clause of the formula.
pub(crate) fn decode(formula_path: &Path, answer_path: &Path) -> Result<(CheckedDesign, usize)> {
    let at = |path: &Path, line: usize, fault: String| {
        Error::Input(format!("{}, line {line}: {fault}", path.display()))
    };
    let mut numbers = Numbers::new(super::open(formula_path)?);
    let (formula, mut legend) = (formula_path.display(), Legend::default());
    let header = read_header(&mut numbers, |comment| legend.read(comment));
    let (variables, clauses) = header.map_err(|fault| at(formula_path, numbers.line(), fault))?;
    let (true, Some(instance), Some(max_adms)) =
        (legend.has_version, legend.instance, legend.max_adms)
    else {
        bad_input!("{formula} lacks the comments that `encode` writes");
    };
    let mut answer = Numbers::new(super::open(answer_path)?);
    let model = read_model(&mut answer).map_err(|fault| at(answer_path, answer.line(), fault))?;
    let holds = |literal: Lit| model.binary_search(&literal).is_ok();

    let other = format!("{} is an answer for another formula", answer_path.display());
    if let Some(set) = model.iter().map(|l| l.unsigned_abs() as usize).find(|&v| v > variables) {
        bad_input!("{other}: it sets variable {set}, and this one has {variables}");
    }
    let mut clause: Vec<Lit> = Vec::new();
    for number in 1..=clauses {
        let read =
            skip_comments(&mut numbers).and_then(|()| numbers.list(&mut clause, MAX_LITERALS));
        read.map_err(|fault| at(formula_path, numbers.line(), fault))?;
        if !clause.iter().any(|&literal| holds(literal)) {
            bad_input!("{other}: it does not satisfy clause {number}");
        }
    }
    require_end(&mut numbers, clauses).map_err(|fault| at(formula_path, numbers.line(), fault))?;
    let chosen = legend.carries.into_iter().filter(|c| Lit::try_from(c[0]).is_ok_and(holds));
    let design = assemble(chosen.map(|[_, block, from, to, units, clockwise]| {
        let direction =
            if clockwise == 1 { Direction::Clockwise } else { Direction::Counterclockwise };
        // A design does not store the links of its routes: the checker works them out.
        (block, Route { from, to, direction, first_link: 0, length: 0 }, units)
    }));
    match check(&instance, design) {
        Ok(design) if design.adms() <= max_adms => Ok((design, max_adms)),
        Ok(design) => bad_input!("{formula} was edited: its model costs {} ADMs", design.adms()),
        Err(fault) => bad_input!("{formula} was edited: in its model, {fault}"),
    }
}

fn skip_comments(numbers: &mut Numbers<impl BufRead>) -> Result<(), String> {
    while numbers.take_letter(b'c')? {
        numbers.rest_of_line(MAX_COMMENT_BYTES)?;
    }
    Ok(())
}

fn require_end(numbers: &mut Numbers<impl BufRead>, clauses: usize) -> Result<(), String> {
    skip_comments(numbers)?;
    match numbers.peek()? {
        // SATLIB's files end in a percent sign.
        None | Some(b'%') => Ok(()),
        Some(_) => Err(format!("there are more clauses than the header's {clauses}: correct it")),
    }
}

/// The sorted literals of an answer, in the format of the SAT competition or of MiniSat. MiniSat
/// prints tables of statistics, and its model only if it is given `/dev/stdout` as the file.
fn read_model(answer: &mut Numbers<impl BufRead>) -> Result<Vec<Lit>, String> {
    let (mut model, mut says_satisfiable) = (Vec::new(), false);
    while let Some(first) = answer.peek()? {
        if !first.is_ascii_digit() && first != b'-' {
            let is_values = answer.take_letter(b'v')?
                && answer.peek()?.is_none_or(|next| !next.is_ascii_alphabetic());
            if !is_values {
                let line = answer.rest_of_line(MAX_COMMENT_BYTES)?;
                if first != b'c' && line.contains("UNSAT") {
                    return Err("there is no model: the solver says unsatisfiable".into());
                }
                says_satisfiable |= first != b'c' && line.ends_with("SATISFIABLE");
            }
            continue;
        }
        match answer.next()?.map(Lit::try_from) {
            Some(Ok(0)) => {
                model.sort_unstable();
                let is_negated = |&&l: &&Lit| l > 0 && model.binary_search(&-l).is_ok();
                return match model.iter().find(is_negated) {
                    Some(both) => Err(format!("variable {both} is both true and false")),
                    None => Ok(model),
                };
            }
            Some(Ok(literal)) if model.len() < MAX_LITERALS => model.push(literal),
            _ => return Err("a literal is out of range".into()),
        }
    }
    Err(match (model.is_empty(), says_satisfiable) {
        (false, _) => "the model is cut short".into(),
        (true, false) => "there is no model".into(),
        (true, true) => "there is no model, though the solver says satisfiable: MiniSat writes it \
                         to a second file, as in `minisat FORMULA ANSWER`"
            .into(),
    })
}
