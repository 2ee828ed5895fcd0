//! What the known solvers' logs say.

use super::programs::Program;

/// What a log has said so far. The figures are values of the objective column.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Standing {
    pub best: Option<f64>,
    pub bound: Option<f64>,
    /// Whether the solver closed the gap that it was given.
    pub is_closed: bool,
    /// Whether it gave up on an option that it does not know.
    pub refused_option: bool,
}

impl Standing {
    pub(super) fn read(&mut self, program: Program, line: &str) {
        let words: Vec<&str> = line.split_whitespace().collect();
        match program {
            Program::Highs => self.read_highs(line, &words),
            Program::Scip => self.read_scip(line, &words),
            Program::Cbc => self.read_cbc(&words),
            Program::Glpk => self.read_glpk(line, &words),
        }
    }

    fn read_highs(&mut self, line: &str, words: &[&str]) {
        // In the table of progress, the bounds follow the share that is explored.
        let around_share = words.iter().position(|word| word.ends_with('%')).map(|share| words.split_at(share));
        match (words, around_share) {
            (["Dual", "bound", bound], _) => self.update(None, figure(bound)),
            (["Status", "Optimal"], _) => self.is_closed = true,
            (_, Some(([_, _, _, ..], [_, bound, best, _, _, ..]))) => self.update(figure(best), figure(bound)),
            _ => self.refused_option |= line.contains("Option") && line.contains("is unknown"),
        }
    }

    fn read_scip(&mut self, line: &str, words: &[&str]) {
        if let ["Dual", "Bound", ":", bound] = words {
            self.update(None, figure(bound));
        } else if let [_, _, _, _, .., bound, best, _gap, _completed] = line.split('|').collect::<Vec<_>>()[..] {
            self.update(figure(best), figure(bound).map(below_six_digits));
        }
        self.is_closed |= line.contains("[optimal solution found]") || line.contains("[gap limit reached]");
    }

    fn read_cbc(&mut self, words: &[&str]) {
        /// Releases print the last bound with three decimals, and the development version with six digits.
        const THREE_DECIMALS: f64 = 5e-4;
        match words {
            ["Result", "-", "Optimal", "solution", "found", ..] => self.is_closed = true,
            ["Objective", "value:", best] => self.update(figure(best), None),
            ["Lower", "bound:", bound] => {
                let Some(printed) = figure(bound) else { return };
                let rounding = THREE_DECIMALS.max(printed - below_six_digits(printed));
                // Stopped before it has a bound, it prints its incumbent here, and rounding would disguise that.
                if self.best.is_none_or(|best| printed < best - rounding) {
                    self.update(None, Some(printed - rounding));
                }
            }
            ["Cbc0010I", .., best, "best", "solution,", "best", "possible", bound, _, _] => {
                self.update(figure(best), figure(bound).map(below_six_digits));
            }
            _ => {}
        }
    }

    fn read_glpk(&mut self, line: &str, words: &[&str]) {
        const CLOSED: [&str; 2] = ["INTEGER OPTIMAL SOLUTION FOUND", "RELATIVE MIP GAP TOLERANCE REACHED"];
        if let Some([best, _, bound]) = words.windows(3).find(|three| line.starts_with('+') && three[1] == ">=") {
            self.update(figure(best), figure(bound));
        }
        self.is_closed |= CLOSED.iter().any(|start| line.starts_with(start));
    }

    fn update(&mut self, best: Option<f64>, bound: Option<f64>) {
        self.best = best.or(self.best);
        self.bound = bound.or(self.bound);
    }
}

/// Solvers write 1e20 or more for "none yet".
fn figure(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e19)
}

/// The least number that may have been rounded to `printed`.
fn below_six_digits(printed: f64) -> f64 {
    printed - 5e-6 * printed.abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cbc_bound(best: &str, bound: &str) -> Option<f64> {
        let mut standing = Standing::default();
        standing.read(Program::Cbc, &format!("Objective value:   {best}"));
        standing.read(Program::Cbc, &format!("Lower bound:   {bound}"));
        standing.bound
    }

    #[test]
    fn cbcs_incumbent_is_no_bound_however_it_is_rounded() {
        for (best, bound) in [("1189.69683137", "1189.7"), ("10.123449", "10.1234"), ("10.1234", "10.123")] {
            assert_eq!(cbc_bound(best, bound), None, "{best}");
        }
    }

    #[test]
    fn cbcs_bound_allows_for_its_rounding() {
        assert!((123_456.0..=123_456.5).contains(&cbc_bound("200000", "123457").unwrap()));
        assert!((9.0..=9.1225).contains(&cbc_bound("12", "9.123").unwrap()));
    }
}
