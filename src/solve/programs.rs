//! The solvers that schedgen can run: their command lines and their logs.

use std::path::{Path, PathBuf};

use crate::milp::start::StartFormat;
use crate::wording::exact;

pub const RELATIVE_GAP: f64 = 1e-6;

pub const MODEL_FILE: &str = "model.mps";
pub const MAP_FILE: &str = "model.mps.map";
pub const SOLUTION_FILE: &str = "model.sol";
/// SCIP tells a start by its extension.
pub const START_FILE: &str = "start.sol";
pub const OPTIONS_FILE: &str = "highs.opt";
pub const LOG_FILE: &str = "solver.log";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Program {
    Highs,
    Scip,
    Cbc,
    Glpk,
}

/// What a solver is asked to do.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    pub seconds: f64,
    pub threads: Option<usize>,
    pub has_start: bool,
    /// Whether the start is so good that the solver's work is the proof.
    pub trusts_start: bool,
}

/// What a log has said so far.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Standing {
    pub best: Option<f64>,
    pub bound: Option<f64>,
    /// Whether the solver closed the gap that it was given.
    pub is_closed: bool,
    /// Whether it gave up on an option that it does not know.
    pub refused_option: bool,
}

impl Program {
    pub const BY_PREFERENCE: [Self; 4] = [Self::Highs, Self::Scip, Self::Cbc, Self::Glpk];

    pub fn name(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Scip => "scip",
            Self::Cbc => "cbc",
            Self::Glpk => "glpsol",
        }
    }

    pub fn locate(self) -> Option<PathBuf> {
        std::path::absolute(which::which(self.name()).ok()?).ok()
    }

    pub fn start_format(self) -> Option<StartFormat> {
        match self {
            Self::Highs | Self::Scip => Some(StartFormat::Miplib),
            Self::Cbc => Some(StartFormat::Cbc),
            Self::Glpk => None,
        }
    }

    /// The arguments, for a run in the folder that holds the files.
    pub fn arguments(self, request: Request) -> Vec<String> {
        let seconds = exact(request.seconds);
        let threads = |flag: &str| request.threads.map(|count| format!("{flag} {count}")).unwrap_or_default();
        let start = |flag: &str| if request.has_start { format!("{flag} {START_FILE}") } else { String::new() };
        let line = match self {
            Self::Highs => format!(
                "{MODEL_FILE} --time_limit {seconds} --options_file {OPTIONS_FILE} {} --solution_file {SOLUTION_FILE}",
                start("--read_solution_file")
            ),
            Self::Cbc => format!(
                "{MODEL_FILE} {} -sec {seconds} -timeMode elapsed {} -ratioGap {RELATIVE_GAP:e} -solve -solu {SOLUTION_FILE}",
                start("-mipstart"),
                threads("-threads")
            ),
            // It takes whole seconds, and counts their milliseconds in 32 bits.
            Self::Glpk => format!(
                "--freemps {MODEL_FILE} --tmlim {} --mipgap {RELATIVE_GAP:e} -w {SOLUTION_FILE}",
                request.seconds.ceil().min(2e6)
            ),
            Self::Scip => {
                let script = format!(
                    "read {MODEL_FILE} {} set limits time {seconds} set limits gap {RELATIVE_GAP:e} {} optimize \
                     write solution {SOLUTION_FILE} quit",
                    start("read"),
                    threads("set lp advanced threads")
                );
                return vec!["-c".into(), script];
            }
        };
        line.split_whitespace().map(String::from).collect()
    }

    /// What the command line cannot say. Older versions of HiGHS have no flag for threads.
    pub fn options_file(self, request: Request) -> Option<String> {
        /// With the best schedule in hand, heuristics, cuts and restarts only slow the proof.
        const FOR_PROOF: &str = "mip_heuristic_effort = 0\nmip_heuristic_run_rins = false\nmip_heuristic_run_rens = false\n\
            mip_heuristic_run_root_reduced_cost = false\nmip_heuristic_run_feasibility_jump = false\n\
            mip_pscost_minreliable = 1\nmip_allow_cut_separation_at_nodes = false\nmip_allow_restart = false\n";
        let threads = request.threads.map(|count| format!("threads = {count}\n")).unwrap_or_default();
        let tuning = if request.trusts_start { FOR_PROOF } else { "" };
        (self == Self::Highs).then(|| format!("mip_rel_gap = {RELATIVE_GAP:e}\nmip_abs_gap = 0\n{threads}{tuning}"))
    }

    pub fn read_log_line(self, line: &str, standing: &mut Standing) {
        let words: Vec<&str> = line.split_whitespace().collect();
        let (best, bound) = match (self, &words[..]) {
            (Self::Highs, ["Dual", "bound", bound]) | (Self::Scip, ["Dual", "Bound", ":", bound]) => {
                (None, figure(bound))
            }
            (Self::Highs, _) => {
                match words.iter().position(|word| word.ends_with('%')).map(|explored| words.split_at(explored)) {
                    Some(([_, _, _, ..], [_, bound, best, _, _, ..])) => (figure(best), figure(bound)),
                    _ => (None, None),
                }
            }
            (Self::Scip, _) => match line.split('|').collect::<Vec<_>>()[..] {
                [_, _, _, _, .., bound, best, _gap, _completed] => (figure(best), figure(bound)),
                _ => (None, None),
            },
            // This line has three decimals.
            (Self::Cbc, ["Lower", "bound:", bound]) => (None, figure(bound).map(|bound| bound - 5e-4)),
            (Self::Cbc, ["Cbc0010I", .., best, "best", "solution,", "best", "possible", bound, _, _]) => {
                (figure(best), figure(bound).map(|bound| bound * (1.0 - 1e-7)))
            }
            (Self::Glpk, _) if line.starts_with('+') => match words.iter().position(|&word| word == ">=") {
                Some(sign) => (figure(words[sign - 1]), words.get(sign + 1).and_then(|bound| figure(bound))),
                None => (None, None),
            },
            _ => (None, None),
        };
        standing.best = best.or(standing.best);
        standing.bound = bound.or(standing.bound);
        standing.refused_option |= self == Self::Highs && line.contains("Option") && line.contains("is unknown");
        standing.is_closed |= match self {
            Self::Highs => words == ["Status", "Optimal"],
            Self::Scip => line.contains("[optimal solution found]") || line.contains("[gap limit reached]"),
            Self::Cbc => line.starts_with("Result - Optimal solution found"),
            Self::Glpk => {
                line.starts_with("INTEGER OPTIMAL SOLUTION FOUND")
                    || line.starts_with("RELATIVE MIP GAP TOLERANCE REACHED")
            }
        };
    }
}

/// Solvers write 1e20 or more for "none yet".
fn figure(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|value: &f64| value.abs() < 1e19)
}

/// A user's command with its placeholders filled in. The paths are whole, as it runs where the user is.
pub fn fill_in(words: &[String], folder: &Path, request: Request) -> Vec<String> {
    let path = |name| folder.join(name).to_string_lossy().into_owned();
    let values = [
        ("{time_limit}", request.seconds.ceil().to_string()),
        ("{threads}", request.threads.unwrap_or(1).to_string()),
        ("{model}", path(MODEL_FILE)),
        ("{solution}", path(SOLUTION_FILE)),
        ("{start}", path(START_FILE)),
    ];
    words
        .iter()
        .map(|word| values.iter().fold(word.clone(), |word, (placeholder, value)| word.replace(placeholder, value)))
        .collect()
}
