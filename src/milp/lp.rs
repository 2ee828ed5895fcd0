//! CPLEX LP, in the dialect that every solver tried reads alike.

use std::io;

use super::text::TextOut;
use super::{Domain, Milp, Names, Sense, Term, Title, for_each_row};

const TERMS_PER_LINE: usize = 8;

pub fn write(milp: &dyn Milp, title: &Title, names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    title.comments.iter().try_for_each(|comment| out.text("\\ ").line(comment))?;
    out.line("Minimize")?;
    // Solvers number columns by first appearance, so listing all gives the order of the MPS file.
    let objective: Vec<Term> = names.indices().map(|column| (column, f64::from(column == milp.objective()))).collect();
    out.text(" ").text(&title.tag).text(":");
    write_terms(&objective, names, out)?;
    out.end_line()?;
    write_rows(milp, names, out)?;
    write_bounds(milp, names, out)?;
    out.line("Binaries")?;
    for (column, name) in milp.columns().iter().zip(names) {
        if column.domain == Domain::Binary {
            out.text(" ").word(name).end_line()?;
        }
    }
    out.line("End")
}

fn write_rows(milp: &dyn Milp, names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    out.line("Subject To")?;
    // GLPK fails on a row without terms.
    let nothing = [(milp.objective(), 0.0)];
    let mut position = 0;
    for_each_row(milp, |row| {
        position += 1;
        out.text(" ").text(row.family).text("_").integer(position).text(":");
        write_terms(if row.terms.is_empty() { &nothing } else { row.terms }, names, out)?;
        match row.sense {
            Sense::AtMost => out.text(" <= "),
            Sense::AtLeast => out.text(" >= "),
            Sense::Equal => out.text(" = "),
        };
        out.number(row.limit).end_line()
    })?;
    if position == 0 {
        // GLPK fails on a model without rows too.
        out.text(" none: + 0 ").word(&names[milp.objective()]).line(" >= 0")?;
    }
    Ok(())
}

fn write_terms(terms: &[Term], names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    for (index, &(column, coefficient)) in terms.iter().enumerate() {
        if index > 0 && index % TERMS_PER_LINE == 0 {
            out.end_line()?;
        }
        out.text(if coefficient < 0.0 { " - " } else { " + " })
            .number(coefficient.abs())
            .text(" ")
            .word(&names[column]);
    }
    Ok(())
}

fn write_bounds(milp: &dyn Milp, names: &Names, out: &mut TextOut<'_>) -> io::Result<()> {
    out.line("Bounds")?;
    for (column, name) in milp.columns().iter().zip(names) {
        match column.domain {
            Domain::Binary | Domain::NON_NEGATIVE => {}
            Domain::FREE => out.text(" ").word(name).line(" free")?,
            Domain::Between(lower, upper) => {
                out.text(" ").number(lower).text(" <= ").word(name).text(" <= ");
                if upper.is_finite() { out.number(upper) } else { out.text("+inf") }.end_line()?;
            }
        }
    }
    Ok(())
}
