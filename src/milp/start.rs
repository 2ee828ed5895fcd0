//! Starting solutions for solvers.

use std::io::{self, Write};

use index_vec::IndexVec;

use super::text::TextOut;
use super::{ColumnId, Milp, ModelFormat, Title, column_names};

/// A file format for starting solutions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartFormat {
    /// `=obj=` and `name value` lines, for SCIP, Gurobi and HiGHS from 1.8.1.
    Miplib,
    /// `index name value` lines, for CBC.
    Cbc,
    /// XML, for CPLEX.
    Cplex,
    /// The layout of its own solutions, for any version of HiGHS.
    Highs,
}

pub fn write(
    milp: &dyn Milp,
    title: &Title,
    model_format: ModelFormat,
    values: &IndexVec<ColumnId, f64>,
    format: StartFormat,
    out: &mut dyn Write,
) -> io::Result<()> {
    let names = column_names(milp, title, model_format);
    let mut columns = names.iter().zip(values.iter().copied()).enumerate();
    let mut out = TextOut::new(out);
    match format {
        StartFormat::Miplib => {
            out.text("=obj= ").number(values[milp.objective()]).end_line()?;
            columns.try_for_each(|(_, (name, value))| out.word(name).text(" ").number(value).end_line())?;
        }
        StartFormat::Highs => {
            out.line("Model status\nUnknown\n\n# Primal solution values\nFeasible")?;
            out.text("Objective ").number(values[milp.objective()]).end_line()?;
            out.text("# Columns ").integer(values.len()).end_line()?;
            columns.try_for_each(|(_, (name, value))| out.word(name).text(" ").number(value).end_line())?;
        }
        StartFormat::Cbc => {
            // CBC skips this line. It must claim nothing, in case the file is read as a solution.
            out.text("Feasible - objective value ").number(values[milp.objective()]).end_line()?;
            for (index, (name, value)) in columns {
                out.integer(index).text(" ").word(name).text(" ").number(value).end_line()?;
            }
        }
        StartFormat::Cplex => {
            out.line(
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<CPLEXSolution version=\"1.2\">\n <header/>\n <variables>",
            )?;
            for (_, (name, value)) in columns {
                out.text("  <variable name=\"").word(name).text("\" value=\"").number(value).line("\"/>")?;
            }
            out.line(" </variables>\n</CPLEXSolution>")?;
        }
    }
    out.flush()
}
