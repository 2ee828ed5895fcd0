//! Production scheduling with any MILP solver.
//!
//! A [`Plant`] goes in and a verified [`Report`] comes out. [`Plant::load`] reads one, and [`build`] makes one from
//! values. [`solve`] finds a schedule in one step. So does [`answer`], which also says why there is none:
//!
//! ```
#![doc = include_str!("../examples/library.rs")]
//! ```
//!
//! To run the solver yourself, write a [`Model`] and its [`ModelMap`], load the solver's file as a
//! [`Solution`], and [`read`] it. [`verify`] checks a schedule in a file, [`verify_runs`] one in memory,
//! and [`check`] a plant.
//!
//! Options are structs that may grow: start from `default()` and set their fields.

mod bound;
mod commands;
mod error;
mod exact;
mod export;
mod incumbent;
mod infeasibility;
mod input;
mod library;
mod limit;
mod milp;
mod model;
mod plant;
mod problem;
mod proof;
mod random;
mod report;
mod schedule;
mod search;
mod solve;
mod spelling;
mod wording;

pub use commands::check::{check, check_json};
pub use commands::explain::explain_setup;
pub use commands::read::{Fallback, ReadOptions, read, read_tidy, read_with};
pub use commands::replan::ReplanOptions;
pub use commands::retime::retime;
pub use commands::verify::{verify, verify_runs};
pub use error::Error;
pub use input::{Encoding, InputOptions};
pub use library::{Answer, Improvement, OrderResult, Run, Setup, build};
pub use milp::ModelFormat;
pub use milp::solution::Solution;
pub use milp::start::StartFormat;
pub use model::Model;
pub use model::formulation::{Formulation, ModelOptions};
pub use model::map::ModelMap;
pub use plant::generate::Recipe;
pub use plant::{Objective, Plant};
pub use proof::Status;
pub use report::{FoundBy, Report, ReportFormat};
pub use solve::{Event, SolveOptions, Solver, answer, solve};
