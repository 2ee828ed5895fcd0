//! lp_solve: what it prints. It never says "optimal", and prints the same after stopping at a gap.

use super::scan::{Line, Lines, Unreadable, first_number};
use super::{Claim, Content, Values, Zeros};

const COLUMNS: &str = "Actual values of the variables";
const OBJECTIVE: &str = "Value of objective function:";
const FAILURES: [&str; 5] = ["Timeout", "Accuracy error", "lp_solve failed", "User aborted", "Numerical failure"];

pub fn read(text: &str) -> Option<Result<Content, Unreadable>> {
    let lines: Vec<Line<'_>> = Lines::new(text).collect();
    let says = |start: &str| lines.iter().any(|line| line.text.starts_with(start));
    let bare = |claim| Some(Ok(Content { claim, ..Content::default() }));
    if says("This problem is infeasible") {
        return bare(Claim::Infeasible);
    } else if says("This problem is unbounded") {
        return bare(Claim::Unbounded);
    }
    // With -i it prints each improvement, and the last is the best.
    let Some(heading) = lines.iter().rposition(|line| line.text.starts_with(COLUMNS)) else {
        if says(OBJECTIVE) {
            return Some(Err(Unreadable::CutOff("the values, which -S3 prints")));
        }
        return bare(Claim::empty_handed(FAILURES.iter().find(|failure| says(failure))?));
    };
    // A blank line ends the block.
    let block = lines[heading..].windows(2).take_while(|pair| pair[1].number == pair[0].number + 1);
    let entries: Result<_, _> = block.map(|pair| pair[1].pair()).collect();
    let claim = if says("Suboptimal solution") { Claim::Stopped } else { Claim::Unstated };
    let objective = lines[..heading].iter().rev().find_map(|line| first_number(line.after(OBJECTIVE)?));
    let content = Content { claim, objective, ..Content::default() };
    Some(entries.map(|entries| Content { values: Values::Named(entries, Zeros::Omitted), ..content }))
}
