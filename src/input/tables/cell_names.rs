//! The names in one cell: `Cola | Water`, `R1 + Extruder`, `Mixer + (L1 or L2)`.
//! A name that holds such marks stands in double quotes, unless it is known and fills the cell.

use crate::input::statement::{MachineTerm, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::table::Cell;

/// The cell as one name.
pub fn whole(cell: &Cell) -> Word {
    word(cell.bare(), cell)
}

fn word(text: &str, cell: &Cell) -> Word {
    // A cell may wrap its text, but no name in a plant holds a line break.
    let text = text.trim().replace('\n', " ");
    let quoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).filter(|name| !name.trim().is_empty());
    Word { text: quoted.map_or_else(|| text.clone(), |name| name.replace("\"\"", "\"")), span: cell.span.clone() }
}

/// A name as a cell must hold it to be read as that one name.
pub fn spelling(name: &str) -> String {
    const MEANINGFUL: &str = "all any or total totals subtotal sum average summe gesamt null nan";
    let is_plain_word = |word: &str| {
        word.starts_with(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || "_.-%&".contains(c))
            && !super::units::is_among(&word.to_lowercase(), MEANINGFUL)
    };
    let is_plain = name.split(' ').all(is_plain_word) && !name.eq_ignore_ascii_case("n.a.");
    if is_plain { name.into() } else { quoted(name) }
}

pub fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Splits at `marks`, but not within quotes or brackets.
fn split<'a>(text: &'a str, marks: &[&str]) -> Vec<&'a str> {
    let (mut pieces, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0usize, false);
    for (at, c) in text.char_indices() {
        let is_here = |mark: &&&str| text[at..].get(..mark.len()).is_some_and(|found| found.eq_ignore_ascii_case(mark));
        match c {
            // A quote within a name is a sign for inches.
            '"' if is_quoted || text[..at].trim_end().chars().next_back().is_none_or(|c| !c.is_numeric()) => {
                is_quoted = !is_quoted;
            }
            _ if is_quoted || at < start => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {
                if let Some(mark) = marks.iter().find(is_here).filter(|_| depth == 0) {
                    pieces.push(text[start..at].trim());
                    start = at + mark.len();
                }
            }
        }
    }
    pieces.push(text[start..].trim());
    pieces
}

/// The names between `marks`; or the one name that the whole cell is, if that is known.
pub fn list(cell: &Cell, marks: &[&str], is_known: impl Fn(&str) -> bool) -> Vec<Word> {
    let pieces = split(cell.bare(), marks);
    if pieces.len() == 1 || is_known(cell.bare()) || pieces.iter().all(|piece| piece.is_empty()) {
        return vec![whole(cell)];
    }
    pieces.into_iter().filter(|piece| !piece.is_empty()).map(|piece| word(piece, cell)).collect()
}

/// What a technology holds. `is_known` tells the machines that are declared.
pub fn machines(cell: &Cell, is_known: &dyn Fn(&str) -> bool) -> Result<Vec<MachineTerm>, Fault> {
    terms(cell.bare(), cell, is_known, 0)
}

fn terms(text: &str, cell: &Cell, is_known: &dyn Fn(&str) -> bool, depth: usize) -> Result<Vec<MachineTerm>, Fault> {
    const DEEPEST: usize = 8;
    let fault = |message: &str, help: &str| Err(Fault::new(&cell.span, message).help(help));
    let how = "write `L1 | L2` for either machine, `L1 + L2` for both at once, or a name with a comma in double quotes";
    let (choices, held) = (split(text, &["|", " or "]), split(text, &["+"]));
    let inner = |text: &str| terms(text, cell, is_known, depth + 1).map(MachineTerm::Group);
    if text.is_empty() || depth > DEEPEST {
        fault("a machine is missing here", how)
    } else if is_known(text) && !text.starts_with('"') {
        Ok(vec![MachineTerm::Name(word(text, cell))])
    } else if split(text, &[",", ";"]).len() > 1 {
        fault("a comma between machines is ambiguous: it could mean either of them, or both", how)
    } else if choices.len() > 1 && held.len() > 1 {
        fault(
            "it is not clear which machines this choice is between",
            "write `Mixer + (L1 | L2)` or `(Mixer + L1) | L2`",
        )
    } else if choices.len() > 1 {
        let or = || MachineTerm::Or(Word { text: "|".into(), span: cell.span.clone() });
        let groups = choices.into_iter().map(inner).collect::<Result<Vec<_>, _>>()?;
        Ok(groups.into_iter().flat_map(|group| [or(), group]).skip(1).collect())
    } else if held.len() > 1 {
        held.into_iter().map(inner).collect()
    } else if let Some(bracketed) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        terms(bracketed.trim(), cell, is_known, depth + 1)
    } else {
        Ok(vec![MachineTerm::Name(word(text, cell))])
    }
}
