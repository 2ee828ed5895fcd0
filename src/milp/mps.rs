//! Free and fixed MPS, in the dialect that every solver tried reads alike.

use std::io;

use index_vec::{IndexVec, index_vec};

use super::text::{TextOut, Word};
use super::{ColumnId, Domain, Milp, Names, Sense, Title, for_each_row};
use crate::wording::exact;

/// How the fields of a line are laid out.
pub trait Layout {
    /// What stands before and after the problem's name.
    const NAME_LINE: [&str; 2];
    const MARKER: &str;
    const MOST_ROWS: usize;
    const MOST_COLUMNS: usize;

    /// What the names of a family's rows start with.
    fn stem(family: &str) -> Word;
    /// Starts a line with a bound's or a row's type, or with none.
    fn code(out: &mut TextOut<'_>, code: &str);
    fn name(out: &mut TextOut<'_>, name: &Word);
    fn row_name(out: &mut TextOut<'_>, family: &Word, position: usize);
    fn number(out: &mut TextOut<'_>, value: f64);
}

pub struct Free;
pub struct Fixed;

impl Layout for Free {
    /// Without `FREE`, CBC guesses the layout line by line.
    const NAME_LINE: [&str; 2] = ["NAME ", " FREE"];
    const MARKER: &str = " MARKER 'MARKER' ";
    const MOST_ROWS: usize = u32::MAX as usize;
    const MOST_COLUMNS: usize = usize::MAX;

    fn stem(family: &str) -> Word {
        Word::new(family)
    }

    #[inline(always)]
    fn code(out: &mut TextOut<'_>, code: &str) {
        if !code.is_empty() {
            out.text(" ").text(code);
        }
    }

    #[inline(always)]
    fn name(out: &mut TextOut<'_>, name: &Word) {
        out.text(" ").word(name);
    }

    #[inline(always)]
    fn row_name(out: &mut TextOut<'_>, family: &Word, position: usize) {
        out.text(" ").word(family).text("_").integer(position);
    }

    #[inline(always)]
    fn number(out: &mut TextOut<'_>, value: f64) {
        out.text(" ").number(value);
    }
}

impl Layout for Fixed {
    const NAME_LINE: [&str; 2] = ["NAME          ", ""];
    const MARKER: &str = "    MARKER    'MARKER'                 ";
    const MOST_ROWS: usize = 36_usize.pow(5) - 1;
    const MOST_COLUMNS: usize = 9_999_999;

    fn stem(family: &str) -> Word {
        Word::new(&format!("{family:_<3.3}"))
    }

    fn code(out: &mut TextOut<'_>, code: &str) {
        out.text(" ").text(code).text(&"   "[code.len()..]);
    }

    fn name(out: &mut TextOut<'_>, name: &Word) {
        out.word(&name.with_width(10));
    }

    /// Three characters of the family, and the position in base 36.
    fn row_name(out: &mut TextOut<'_>, family: &Word, position: usize) {
        const DIGITS: &str = "0123456789abcdefghijklmnopqrstuvwxyz";
        out.word(family);
        for place in (0..5).rev() {
            out.text(&DIGITS[position / 36_usize.pow(place) % 36..][..1]);
        }
        out.text("  ");
    }

    fn number(out: &mut TextOut<'_>, value: f64) {
        out.number_as(value, |value| format!("{:>12}", in_twelve_characters(value)));
    }
}

/// The nearest number that fits.
fn in_twelve_characters(value: f64) -> String {
    const WIDTH: usize = 12;
    let shortest = exact(value);
    if shortest.len() <= WIDTH {
        return shortest;
    }
    let spellings = (0..WIDTH).flat_map(|decimals| [format!("{value:.decimals$}"), format!("{value:.decimals$e}")]);
    let error = |text: &String| text.parse().map_or(f64::INFINITY, |read: f64| (read - value).abs());
    spellings.filter(|text| text.len() <= WIDTH).min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or(shortest)
}

/// What the `ROWS` section learns for the later ones.
struct Census {
    /// A row's position in `families`, by the row's own position.
    family_of: Vec<u8>,
    families: Vec<(&'static str, Word)>,
    entries: IndexVec<ColumnId, usize>,
}

impl Census {
    /// Positions count from 1.
    #[inline(always)]
    fn row_name<L: Layout>(&self, out: &mut TextOut<'_>, position: usize) {
        L::row_name(out, &self.families[usize::from(self.family_of[position - 1])].1, position);
    }
}

pub fn write<L: Layout>(milp: &dyn Milp, title: &Title, names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    title.comments.iter().try_for_each(|comment| out.text("* ").line(comment))?;
    out.text(L::NAME_LINE[0]).text(&title.tag).line(L::NAME_LINE[1])?;
    let census = write_rows::<L>(milp, title, out)?;
    write_columns::<L>(milp, title, names, &census, out)?;
    write_limits::<L>(milp, &census, out)?;
    write_bounds::<L>(milp, names, out)?;
    out.line("ENDATA")
}

fn write_rows<L: Layout>(milp: &dyn Milp, title: &Title, out: &mut TextOut<'_>) -> io::Result<Census> {
    out.line("ROWS")?;
    L::code(out, "N");
    L::name(out, &Word::new(&title.tag));
    out.end_line()?;
    let mut census =
        Census { family_of: Vec::new(), families: Vec::new(), entries: index_vec![0; milp.columns().len()] };
    for_each_row(milp, |row| {
        if census.family_of.len() == L::MOST_ROWS || census.entries.len() > L::MOST_COLUMNS {
            return Err(io::Error::other("this format has too few names for the model; use LP or free MPS"));
        }
        let family =
            census.families.iter().rposition(|&(family, _)| std::ptr::eq(family, row.family)).unwrap_or_else(|| {
                census.families.push((row.family, L::stem(row.family)));
                census.families.len() - 1
            });
        census.family_of.push(u8::try_from(family).expect("a model has few families of rows"));
        row.terms.iter().for_each(|&(column, _)| census.entries[column] += 1);
        let code = match row.sense {
            Sense::AtMost => "L",
            Sense::AtLeast => "G",
            Sense::Equal => "E",
        };
        L::code(out, code);
        census.row_name::<L>(out, census.family_of.len());
        out.end_line()
    })?;
    Ok(census)
}

fn write_columns<L: Layout>(
    milp: &dyn Milp,
    title: &Title,
    names: &Names,
    census: &Census,
    out: &mut TextOut<'_>,
) -> io::Result<()> {
    let (rows, coefficients) = transpose(milp, census)?;
    let mut entries = rows.iter().zip(&coefficients);
    out.line("COLUMNS")?;
    let mut in_integers = false;
    for (id, column) in milp.columns().iter_enumerated() {
        if in_integers != (column.domain == Domain::Binary) {
            in_integers = !in_integers;
            out.text(L::MARKER).line(if in_integers { "'INTORG'" } else { "'INTEND'" })?;
        }
        // A column that no row names would be dropped.
        if id == milp.objective() || census.entries[id] == 0 {
            L::code(out, "");
            L::name(out, &names[id]);
            L::name(out, &Word::new(&title.tag));
            L::number(out, f64::from(id == milp.objective()));
            out.end_line()?;
        }
        for (&row, &coefficient) in entries.by_ref().take(census.entries[id]) {
            L::code(out, "");
            L::name(out, &names[id]);
            census.row_name::<L>(out, row as usize + 1);
            L::number(out, coefficient);
            out.end_line()?;
        }
    }
    if in_integers {
        out.text(L::MARKER).line("'INTEND'")?;
    }
    Ok(())
}

/// Every entry's row and coefficient, column by column.
fn transpose(milp: &dyn Milp, census: &Census) -> io::Result<(Vec<u32>, Vec<f64>)> {
    let mut total = 0;
    let mut next: IndexVec<ColumnId, usize> = census
        .entries
        .iter()
        .map(|count| {
            total += count;
            total - count
        })
        .collect();
    let (mut rows, mut coefficients) = (vec![0; total], vec![0.0; total]);
    let mut position = 0;
    for_each_row(milp, |row| {
        for &(column, coefficient) in row.terms {
            (rows[next[column]], coefficients[next[column]]) = (position, coefficient);
            next[column] += 1;
        }
        position += 1;
        Ok(())
    })?;
    Ok((rows, coefficients))
}

fn write_limits<L: Layout>(milp: &dyn Milp, census: &Census, out: &mut TextOut<'_>) -> io::Result<()> {
    out.line("RHS")?;
    let set = Word::new("RHS");
    let (mut position, mut is_empty) = (0, true);
    for_each_row(milp, |row| {
        position += 1;
        // CPLEX warns of an empty section.
        let must_fill = is_empty && position == census.family_of.len();
        if row.limit == 0.0 && !must_fill {
            return Ok(());
        }
        is_empty = false;
        L::code(out, "");
        L::name(out, &set);
        census.row_name::<L>(out, position);
        L::number(out, row.limit);
        out.end_line()
    })
}

fn write_bounds<L: Layout>(milp: &dyn Milp, names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    out.line("BOUNDS")?;
    for (column, name) in milp.columns().iter().zip(names) {
        let mut bound = |code, value: Option<f64>| {
            L::code(out, code);
            L::name(out, &Word::new("BND"));
            L::name(out, name);
            value.into_iter().for_each(|value| L::number(out, value));
            out.end_line()
        };
        match column.domain {
            // Readers disagree on an integer column's default bound.
            Domain::Binary => bound("UP", Some(1.0))?,
            Domain::FREE => bound("FR", None)?,
            Domain::Between(lower, upper) if lower == upper => bound("FX", Some(lower))?,
            Domain::Between(lower, upper) => {
                if lower != 0.0 {
                    bound("LO", Some(lower))?;
                }
                if upper.is_finite() {
                    bound("UP", Some(upper))?;
                }
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::in_twelve_characters;

    #[test]
    fn fixed_numbers_use_all_twelve_characters() {
        let texts = [1.0 / 3.0, -1234567.891234, 1.0 / 3e7, 2e15 / 3.0, 0.5].map(in_twelve_characters);
        assert_eq!(texts, ["0.3333333333", "-1234567.891", "3.3333333e-8", "6.6666667e14", "0.5"]);
    }
}
