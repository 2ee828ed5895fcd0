//! Where a report goes, and in which view.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use schedgen::{Report, ReportFormat};

use crate::{output, terminal};
use clap::{Args, ValueEnum};

#[derive(Args)]
#[command(next_help_heading = "Report")]
pub struct ReportArgs {
    /// The view [default: by the extension of --output, else text]
    #[arg(long, value_enum)]
    pub format: Option<View>,

    /// Write the report to a file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum View {
    Text,
    Json,
    Csv,
    Svg,
    Html,
}

pub struct Destination<'a> {
    path: &'a Path,
    format: ReportFormat,
}

impl<'a> Destination<'a> {
    /// Fails now, and not after a long solve, if the report cannot go there.
    pub fn new(args: &'a ReportArgs, inputs: impl FnOnce() -> Vec<PathBuf>) -> Result<Self> {
        let path = args.output.as_path();
        let is_stdout = output::is_stdout(path);
        if !is_stdout {
            output::check(&[path], &inputs())?;
        }
        let view = match (args.format, output::extension(path).as_str()) {
            (Some(view), _) => view,
            (None, "" | "txt" | "text") => View::Text,
            (None, "json") => View::Json,
            (None, "csv") => View::Csv,
            (None, "svg") => View::Svg,
            (None, "html" | "htm") => View::Html,
            (None, _) => bail!(
                "cannot tell the view for {}; end its name in .txt, .json, .csv, .svg or .html, or give --format",
                path.display()
            ),
        };
        let format = match view {
            View::Text => {
                ReportFormat::Text { width: terminal::width(is_stdout), colour: is_stdout && terminal::has_colour() }
            }
            View::Json => ReportFormat::Json,
            View::Csv => ReportFormat::Csv,
            View::Svg => ReportFormat::Svg,
            View::Html => ReportFormat::Html,
        };
        Ok(Self { path, format })
    }

    pub fn write(&self, report: &Report) -> Result<()> {
        terminal::warn(report.warnings());
        Ok(output::write_text(self.path, &report.render(self.format))?)
    }
}
