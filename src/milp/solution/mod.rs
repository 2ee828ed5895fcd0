//! Solvers' solution files. Nothing here knows of scheduling.

mod cbc;
mod cplex;
mod cuopt;
mod glpk;
mod gurobi;
mod highs;
mod lp_solve;
mod plain;
mod scan;
mod scip;
mod xpress;

use std::path::{Path, PathBuf};

use scan::Unreadable;

use crate::Error;
use crate::input::{InputOptions, TextFile};
use crate::wording::printable_path;

/// What a solver says about its run.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub enum Claim {
    Optimal,
    /// With a solution, at a limit or at a gap that the file may not give.
    Stopped,
    /// Stopped with no solution, whatever values the file has. It holds the solver's words.
    EmptyHanded(String),
    Infeasible,
    Unbounded,
    /// Only the LP relaxation was solved.
    Relaxation,
    #[default]
    Unstated,
}

impl Claim {
    pub fn may_have_schedule(&self) -> bool {
        matches!(self, Self::Optimal | Self::Stopped | Self::Unstated)
    }

    fn empty_handed(status: &str) -> Self {
        Self::EmptyHanded(crate::wording::excerpt(status.trim()))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Zeros {
    Listed,
    Omitted,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub enum Values {
    #[default]
    None,
    Named(Vec<(String, f64)>, Zeros),
    Positional(Vec<f64>),
}

/// What a file says.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Content {
    pub claim: Claim,
    pub values: Values,
    /// The names that the file gives the problem and its objective.
    pub labels: Vec<String>,
    /// Whether the named values may include rows, with nothing to mark them.
    pub mixes_in_rows: bool,
    /// With or without the objective.
    pub rows: Option<usize>,
    /// The rows that are surely not the objective.
    pub constraints: Option<usize>,
    /// Whether the format has no status, and holds an LP's values if the solver stopped without a solution.
    pub may_be_relaxed: bool,
    /// Whether the user added rows or columns to the model.
    pub is_of_edited_model: bool,
    /// The objective value as the file states it, apart from the columns.
    pub objective: Option<f64>,
    pub dual_bound: Option<f64>,
    pub gap: Option<f64>,
    /// The solver's default gap, if it says "optimal" on reaching that.
    pub unstated_gap: Option<f64>,
    /// The solver does not look for improvements smaller than this.
    pub absolute_gap: Option<f64>,
}

/// Gives `None` for a file of another format.
type Reader = fn(&str) -> Option<Result<Content, Unreadable>>;

/// The formats with the clearest marks come first.
const READERS: [(&str, Reader); 10] = [
    ("HiGHS", highs::read),
    ("GLPK", glpk::read),
    ("CBC", cbc::read),
    ("SCIP", scip::read),
    ("Gurobi", gurobi::read),
    ("CPLEX", cplex::read),
    ("Xpress", xpress::read),
    ("lp_solve", lp_solve::read),
    ("cuOpt", cuopt::read),
    ("COPT, MIPLIB or `name value`", plain::read),
];

/// What a solver wrote, in any of the known formats.
#[derive(Debug, Clone)]
pub struct Solution {
    pub(crate) path: PathBuf,
    pub(crate) content: Content,
}

impl Solution {
    /// Reads a solution file, plain or gzip, and tells its format by its content. `-` is standard input.
    pub fn load(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self, Error> {
        let file = TextFile::read(path.as_ref(), options)?;
        Self::from_file(&file, path.as_ref())
    }

    /// For a file whose path would mean nothing to the user.
    pub(crate) fn load_as(path: &Path, name: &str, options: &InputOptions) -> Result<Self, Error> {
        Self::from_file(&TextFile { name: name.into(), ..TextFile::read(path, options)? }, Path::new(name))
    }

    /// Reads a solution from text.
    pub fn parse(text: &str) -> Result<Self, Error> {
        const NAME: &str = "the solution";
        Self::from_file(&TextFile::new(NAME, text), Path::new(NAME))
    }

    fn from_file(file: &TextFile, path: &Path) -> Result<Self, Error> {
        let (name, text) = (&file.name, file.text.as_str());
        if let Some(mistake) = mistaken_file(text).or_else(|| unread_format(text)) {
            return Err(Error::Solution(format!("{name} {mistake}")));
        }
        match READERS.iter().find_map(|(format, read)| Some((format, read(text)?))) {
            Some((_, Ok(content))) => Ok(Self { path: path.into(), content }),
            Some((format, Err(problem))) => Err(Error::Solution(format!("{name}, read as {format} output, {problem}"))),
            None => {
                let formats: Vec<&str> = READERS.iter().map(|(format, _)| *format).collect();
                let first =
                    scan::Lines::new(text).next().map_or(String::new(), |line| crate::wording::excerpt(line.text));
                Err(Error::Solution(format!(
                    "{name} starts with `{first}`, and is in no solution format known: {}",
                    formats.join(", ")
                )))
            }
        }
    }

    pub(crate) fn name(&self) -> String {
        printable_path(&self.path)
    }
}

/// The other files of the pipeline, which are easily passed by mistake.
fn mistaken_file(text: &str) -> Option<&'static str> {
    let mut head =
        scan::Lines::new(text).map(|line| line.text).filter(|line| !line.starts_with(['*', '\\', '#'])).take(3);
    let is_model =
        |line: &str| ["ROWS", "Minimize", "Maximize", "Subject To"].iter().any(|word| line.eq_ignore_ascii_case(word));
    let is_plant = |line: &str| ["plant ", "machines ", "product "].iter().any(|word| line.starts_with(word));
    let has_key = |key: &str| text.trim_start().starts_with('{') && text.contains(key);
    if text.trim().is_empty() {
        Some("is empty: the solver wrote nothing, or the file was cut off; see the solver's log")
    } else if head.clone().any(is_model) {
        Some("is a model, not a solution; give it to a solver, and read the file that the solver writes")
    } else if head.clone().any(is_plant) {
        Some("is a plant, not a solution; `schedgen solve` takes a plant")
    } else if has_key("\"fingerprint\":") {
        Some("is a map, not a solution; read the file that the solver writes")
    } else if has_key("\"runs\":") || head.any(|line| line.contains("technology,start,end")) {
        Some("is a schedule, not a solution; `schedgen verify` takes a schedule")
    } else {
        None
    }
}

/// Solution files that look like another solver's, and that schedgen cannot read.
fn unread_format(text: &str) -> Option<&'static str> {
    let mut head = scan::Lines::new(text).take(3);
    if text.trim_start().starts_with('{') && text.contains("\"CoptVersion\"") {
        Some("is COPT's JSON, which packs its values in a private form; have COPT write a .sol file instead")
    } else if head.any(|line| line.after("PROBLEM STATUS").is_some_and(|rest| rest.starts_with(':'))) {
        Some(
            "is MOSEK's solution report, which schedgen does not read; write each column as a `name value` line instead",
        )
    } else {
        None
    }
}
