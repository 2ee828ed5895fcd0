//! Names in a table that nothing else in the plant knows. Their rows are skipped, so a slip would go unseen.

use std::collections::HashSet;

use crate::input::statement::{TableLine, Word};
use crate::input::text::diagnostic::Fault;
use crate::input::text::names::{listing, suggestion};
use crate::input::text::reporter::Reporter;
use crate::wording::excerpt;

/// For `with ignore`: all such names but those that look like slips.
const ALL: &str = "unknown names";
/// Each is compared with every known name.
const MOST_COMPARED: usize = 200;

/// A caution for each that is close to a `known` name, and one for the rest. `noun` says what they should be.
pub fn report(strangers: &[Word], noun: &str, known: &[&str], line: &TableLine, reporter: &mut Reporter) {
    let others = report_slips(strangers, noun, known, line, reporter);
    if let Some(first) = others.first().filter(|_| !line.ignores(ALL)) {
        let message =
            format!("skipped what is no {noun} of the plant: {}", listing(others.iter().map(|word| &*word.text)));
        let help =
            format!("if that is right, {}", line.how_to_ignore(if others.len() == 1 { &first.text } else { ALL }));
        reporter.caution(Fault::new(&first.span, message).help(help));
    }
}

/// Only for those that are close to a `known` name. Returns the rest.
pub fn report_slips<'a>(
    strangers: &'a [Word],
    noun: &str,
    known: &[&str],
    line: &TableLine,
    reporter: &mut Reporter,
) -> Vec<&'a Word> {
    let mut seen = HashSet::new();
    let mut others = Vec::new();
    for (position, word) in
        strangers.iter().filter(|word| seen.insert(&word.text) && !line.ignores(&word.text)).enumerate()
    {
        let close = known.iter().take_while(|_| position < MOST_COMPARED).filter(|known| is_close(&word.text, known));
        let Some(meant) = close.min_by_key(|known| strsim::osa_distance(&word.text, known)) else {
            others.push(word);
            continue;
        };
        let message = format!("`{}` is skipped, as no {noun} is called so", excerpt(&word.text));
        let help = format!("did you mean `{}`? If not, {}", excerpt(meant), line.how_to_ignore(&word.text));
        reporter.caution(Fault::new(&word.span, message).help(help));
    }
    others
}

/// A likely misspelling, or a code that has lost its leading zeros. `MILL_7` is no slip for `MILL_1`.
pub fn is_close(a: &str, b: &str) -> bool {
    let is_other_number = a.chars().filter(|c| !c.is_ascii_digit()).eq(b.chars().filter(|c| !c.is_ascii_digit()));
    a.trim_start_matches('0') == b.trim_start_matches('0')
        || (!is_other_number && a.len().max(b.len()) > 1 && suggestion(a, [b]).is_some())
}
