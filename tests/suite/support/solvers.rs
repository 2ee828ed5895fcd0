//! The real solvers.

use std::env;
use std::ffi::OsString;
use std::fs;

use super::{Folder, Outcome, Report, project_path};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Solver {
    Highs,
    Cbc,
    Glpk,
    LpSolve,
    Scip,
}

/// Five products in a ring of machines, of which three must run in turn: the optimum is 3.6 units,
/// while no machine has work for more than 2.9. Any solver proves it at once.
pub fn ring(unit: f64) -> String {
    let product = |at: usize| {
        let volume = (1.1 + 0.1 * at as f64) * unit;
        format!("product P{at} volume {volume}\n tech rate 1 on M{at} M{}\n", (at + 1) % 5)
    };
    "machines M0 M1 M2 M3 M4\n".to_owned() + &(0..5).map(product).collect::<String>()
}

/// PATH, and then where `make` installs HiGHS.
pub fn search_path() -> OsString {
    let path = env::var_os("PATH").unwrap_or_default();
    env::join_paths(env::split_paths(&path).chain([project_path(".tools/bin")])).unwrap()
}

impl Solver {
    pub const ALL: [Self; 5] = [Self::Highs, Self::Cbc, Self::Glpk, Self::LpSolve, Self::Scip];

    pub fn program(self) -> &'static str {
        match self {
            Self::Highs => "highs",
            Self::Cbc => "cbc",
            Self::Glpk => "glpsol",
            Self::LpSolve => "lp_solve",
            Self::Scip => "scip",
        }
    }

    /// If it is, the test says that it was skipped, and under CI it fails.
    pub fn is_missing(self) -> bool {
        let is_missing = which::which_in(self.program(), Some(search_path()), ".").is_err();
        if is_missing {
            assert!(
                env::var_os("CI").is_none_or(|value| value.is_empty()),
                "{} must be installed under CI",
                self.program()
            );
            eprintln!(
                "skipped: {} needs {}, which is not on PATH",
                std::thread::current().name().unwrap(),
                self.program()
            );
        }
        is_missing
    }

    pub fn installed(solvers: &[Self]) -> impl Iterator<Item = Self> {
        solvers.iter().copied().filter(|solver| !solver.is_missing())
    }

    /// Solves `model` to a gap of zero, into `plant.sol`.
    pub fn solve(self, folder: &Folder, model: &str, extra: &str) -> Outcome {
        let _ = fs::remove_file(folder.path("plant.sol"));
        folder.write("highs.opt", "mip_rel_gap = 0\nthreads = 1\n");
        let line = match self {
            Self::Highs => format!("{model} {extra} --options_file highs.opt --solution_file plant.sol"),
            Self::Cbc => format!("{model} {extra} -ratioGap 0 -solve -solu plant.sol"),
            Self::Scip => format!("-c 'read {model} {extra} optimize write solution plant.sol quit'"),
            Self::Glpk if model.contains(".lp") => format!("--lp {model} {extra} -o plant.sol"),
            Self::Glpk if model.contains("fixed") => format!("--mps {model} {extra} -w plant.sol"),
            Self::Glpk => format!("--freemps {model} {extra} -w plant.sol"),
            Self::LpSolve if model.contains("fixed") => format!("-mps {model} {extra} -S3"),
            Self::LpSolve => format!("-fmps {model} {extra} -S3"),
        };
        let outcome = Outcome::of(&mut folder.command(self.program(), &line));
        if self == Self::LpSolve {
            folder.write("plant.sol", &outcome.stdout);
        }
        outcome
    }

    /// `emit`, the solver and `read`, on the folder's `plant.sch`.
    #[track_caller]
    pub fn pipeline(self, folder: &Folder, model: &str, options: &str) -> Outcome {
        folder.run(&format!("emit plant.sch -o {model} {options}")).ok();
        self.solve(folder, model, "");
        folder.run(&format!("read plant.sol --map {model}.map --format json"))
    }

    #[track_caller]
    pub fn report(self, plant: &str, options: &str) -> Report {
        self.pipeline(&Folder::with_plant(plant), "plant.mps", options).report()
    }
}
