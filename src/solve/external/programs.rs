//! The solvers that schedgen can run: their command lines and options.

use super::Request;
use super::workspace::{MODEL_FILE, OPTIONS_FILE, SOLUTION_FILE, START_FILE};
use crate::milp::start::StartFormat;
use crate::wording::exact;

pub const RELATIVE_GAP: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Program {
    Highs,
    Scip,
    Cbc,
    Glpk,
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

    pub fn start_format(self) -> Option<StartFormat> {
        match self {
            Self::Highs => Some(StartFormat::Highs),
            Self::Scip => Some(StartFormat::Miplib),
            Self::Cbc => Some(StartFormat::Cbc),
            Self::Glpk => None,
        }
    }

    /// The arguments, for a run in the folder that holds the files.
    pub fn arguments(self, request: Request) -> Vec<String> {
        let seconds = exact(request.seconds_asked());
        let threads = |flag: &str| request.threads.map(|count| format!("{flag} {count}")).unwrap_or_default();
        let start = |flag: &str| if request.has_start { format!("{flag} {START_FILE}") } else { String::new() };
        let line = match self {
            Self::Highs => format!(
                "{MODEL_FILE} --time_limit {seconds} --options_file {OPTIONS_FILE} {} --solution_file {SOLUTION_FILE}",
                start("--read_solution_file")
            ),
            // Its preprocessing can cut off the optimum, and then it proves a wrong one.
            Self::Cbc => format!(
                "{MODEL_FILE} {} -sec {seconds} -timeMode elapsed {} -ratioGap {RELATIVE_GAP:e} \
                 -preprocess off -solve -solu {SOLUTION_FILE}",
                start("-mipstart"),
                threads("-threads")
            ),
            // It takes whole seconds, and counts their milliseconds in 32 bits.
            Self::Glpk => format!(
                "--freemps {MODEL_FILE} --tmlim {} --mipgap {RELATIVE_GAP:e} -w {SOLUTION_FILE}",
                request.whole_seconds_asked().min(2e6)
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
}
