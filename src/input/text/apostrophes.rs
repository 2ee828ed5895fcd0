//! The apostrophes that keep a spreadsheet from taking a name in CSV for a formula, a number or a date.

use super::date::MONTHS;

const FORMULA_SIGNS: [char; 9] = ['=', '+', '-', '@', '\'', '＝', '＋', '－', '＠'];
/// What else may stand among the digits of a number, a date or a time.
const NUMERIC_WORDS: [&str; 6] = ["e", "t", "a", "p", "am", "pm"];
/// The usual short names of months in German, French, Spanish, Italian, Portuguese and Dutch, where not the English.
const OTHER_MONTHS: &str = "mär mrz mai okt dez janv févr mars avr juin juil août déc ene abr ago dic gen mag giu lug \
                            set ott fev out mrt mei";

pub fn add(name: &str) -> String {
    // Where lists are written with semicolons, a spreadsheet begins a new cell at each.
    let mut pieces = name.split(';');
    let first = pieces.next().unwrap_or_default();
    let front = if is_formula(name) || is_value(name) { "'" } else { "" };
    pieces.fold(format!("{front}{first}"), |text, piece| {
        let is_live = is_formula(piece) || piece.trim_start().starts_with('"');
        format!("{text};{}{piece}", if is_live { "'" } else { "" })
    })
}

/// Undoes [`add`].
pub fn remove(text: &str) -> String {
    text.strip_prefix('\'').unwrap_or(text).replace(";'", ";")
}

fn is_formula(text: &str) -> bool {
    text.trim_start().starts_with(FORMULA_SIGNS)
}

fn is_value(name: &str) -> bool {
    let name = name.trim().to_lowercase();
    let is_month = |word: &str| {
        (word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(word)))
            || OTHER_MONTHS.split(' ').any(|month| month == word)
    };
    let begins_with_digit = name.starts_with(|c: char| c.is_ascii_digit());
    let is_numeric = |word: &str| is_month(word) || (begins_with_digit && NUMERIC_WORDS.contains(&word));
    let mut words = name.split(|c: char| c.is_ascii_digit() || " .,-+/:%()'$€£¥".contains(c));
    let has_digit = name.contains(|c: char| c.is_ascii_digit());
    (has_digit && words.all(|word| word.is_empty() || is_numeric(word)))
        || name.parse::<f64>().is_ok()
        || matches!(name.as_str(), "true" | "false")
        || (name.starts_with('#') && name.ends_with(['!', '?']))
        || name == "#n/a"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_spreadsheet_would_change_is_marked() {
        let changed = "MAR-01|1-Mar|Sept2|Dez 24|(5)|$5|5 €|5%|1E5|1,5e+3|3 PM|007|1/2|TRUE|#N/A|=A1| +x|'x";
        for name in changed.split('|') {
            assert_eq!(add(name), format!("'{name}"));
        }
        for name in ["Cola", "May", "A-17", "P1", "E5", "L1 + L2", "Marmite 2", "(x)", "#5", "a;b", "5 kg"] {
            assert_eq!(add(name), name);
        }
        assert_eq!(add("x;=1+1;"), "x;'=1+1;");
    }

    #[test]
    fn every_name_reads_back() {
        let signs = ["", ";", "'", "=", "\"", " ", "1", "x"];
        for number in 0..signs.len().pow(4) {
            let name: String = (0..4).map(|place| signs[number / signs.len().pow(place) % signs.len()]).collect();
            assert_eq!(remove(&add(&name)), name);
        }
    }
}
