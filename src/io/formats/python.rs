//! The pieces of Python's printed lists and dictionaries, which several formats have.

use std::borrow::Cow;

use crate::io::tokens::{Syntax, Tokens};
use crate::io::traffic::graph::Attribute;
use crate::model::Result;

/// MATLAB's arrays are read with it too, hence `%` and `;`.
const LIST: Syntax = Syntax { marks: "[](),;=", comments: &["#", "%"], quotes: "\"'" };
pub(super) const VALUES: Syntax = Syntax { marks: "{}[](),:=", comments: &["#"], quotes: "\"'" };

/// Passes over the opening bracket, and whatever leads up to it: `A = np.array([`. Returns the name
/// of the function or class round the list, empty if there is none, and the tokens that follow.
pub(super) fn open_list(text: &str) -> Option<(&str, Tokens<'_>)> {
    let (mut tokens, mut wrapper) = (Tokens::new(text, &LIST), "");
    for mark in ["=", "("] {
        let name = tokens.peek()?.text;
        if name != "[" && tokens.clone().nth(1).is_some_and(|token| token.text == mark) {
            tokens.nth(1);
            wrapper = if mark == "(" { name } else { "" };
        }
    }
    tokens.takes("[").then_some((wrapper, tokens))
}

/// The next value as text: a string without its quotes, and anything in brackets as it is printed.
pub(super) fn value<'a>(tokens: &mut Tokens<'a>) -> Result<Cow<'a, str>> {
    let mut token = tokens.needed("a value")?;
    // numpy's numbers print as np.int64(3).
    if token.text.starts_with("np.") && tokens.takes("(") {
        token = tokens.needed("a value")?;
        tokens.expect(")")?;
    }
    if ["}", "]", ")", ",", ":"].contains(&token.text) {
        return Err(token.unexpected("a value"));
    }
    let opens = |text| usize::from(["{", "[", "("].contains(&text));
    let (mut printed, mut depth) = (Cow::from(token.unquoted()), opens(token.text));
    while depth > 0 {
        let text = tokens.needed("the closing bracket")?.text;
        depth = depth + opens(text) - usize::from(["}", "]", ")"].contains(&text));
        printed.to_mut().push_str(if text == "," { ", " } else { text });
    }
    Ok(printed)
}

/// The entries of a dictionary whose opening brace has been taken.
pub(super) fn dictionary<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Attribute<'a>>> {
    let mut entries = Vec::new();
    while !tokens.takes("}") {
        let name = value(tokens)?;
        tokens.expect(":")?;
        entries.push(Attribute { name, value: value(tokens)? });
        tokens.takes(",");
    }
    Ok(entries)
}

/// What stands before the dictionary that ends a line, and its entries.
pub(super) fn before_dictionary(line: &str) -> Option<(&str, Vec<Attribute<'_>>)> {
    let (before, rest) = line.split_once('{')?;
    let mut tokens = Tokens::new(rest, &VALUES);
    let entries = dictionary(&mut tokens).ok()?;
    tokens.next().is_none().then_some((before, entries))
}

/// The rest of a call may follow a list, as in `, dtype=int)`, but nothing that changes the list.
pub(super) fn close_list(tokens: Tokens<'_>) -> Result<()> {
    let mut tokens = tokens.with_syntax(&LIST);
    if tokens.takes(",") {
        tokens.skip_past(["(", ")"])?;
    }
    let more = tokens.find(|token| ![")", ";"].contains(&token.text));
    more.map_or(Ok(()), |token| Err(token.unexpected("the end of the file")))
}
