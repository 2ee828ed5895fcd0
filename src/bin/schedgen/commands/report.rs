//! Where a report goes, and in which views.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use schedgen::{Error, Report, ReportFormat};

use crate::output::{self, Outputs};
use crate::terminal;

#[derive(Args)]
#[command(next_help_heading = "Report")]
pub struct ReportArgs {
    /// The view [default: by the extension of --output, else text]
    #[arg(long, value_enum)]
    pub format: Option<View>,

    /// Write the report to a file: .txt, .json, .csv, .svg, .html or .xlsx; may be repeated
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: Vec<PathBuf>,

    /// On a terminal, print all of a large plan
    #[arg(long)]
    pub full: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum View {
    Text,
    Json,
    Csv,
    /// CSV for programs: names as they are, without apostrophes or a byte-order mark
    PlainCsv,
    Svg,
    Html,
    Xlsx,
}

impl View {
    fn of_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "txt" | "text" => Self::Text,
            "json" => Self::Json,
            "csv" => Self::Csv,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Html,
            "xlsx" => Self::Xlsx,
            _ => return None,
        })
    }
}

impl ReportArgs {
    /// With several outputs, `--format` is for those whose names do not tell.
    fn view_for(&self, path: &Path) -> Result<View> {
        let extension = output::extension(path);
        let is_plain = extension == "csv" && self.format == Some(View::PlainCsv);
        let by_name = if is_plain { self.format } else { View::of_extension(&extension) };
        let view = if self.output.len() == 1 { self.format.or(by_name) } else { by_name.or(self.format) };
        match view.or(extension.is_empty().then_some(View::Text)) {
            Some(View::Xlsx) if is_terminal(path) => {
                bail!("a workbook cannot be shown on a terminal; give -o plan.xlsx")
            }
            Some(view) => Ok(view),
            None => bail!(
                "cannot tell the view for {}; end its name in .txt, .json, .csv, .svg, .html or .xlsx, or give --format",
                path.display()
            ),
        }
    }
}

fn is_terminal(path: &Path) -> bool {
    output::is_stdout(path) && io::stdout().is_terminal()
}

pub struct Destination<'a> {
    views: Vec<(&'a Path, View)>,
    is_full: bool,
}

impl<'a> Destination<'a> {
    /// Fails now, and not after a long solve, if the report cannot go there.
    pub fn new(args: &'a ReportArgs, inputs: impl FnOnce() -> Vec<PathBuf>) -> Result<Self> {
        let paths: Vec<&Path> = args.output.iter().map(PathBuf::as_path).collect();
        let has_files = paths.iter().any(|path| !output::is_stdout(path));
        output::check(&paths, &if has_files { inputs() } else { Vec::new() })?;
        let mut views = paths.into_iter().map(|path| Ok((path, args.view_for(path)?))).collect::<Result<Vec<_>>>()?;
        views.sort_by_key(|(path, _)| output::is_stream(path));
        Ok(Self { views, is_full: args.full })
    }

    /// The files appear together or not at all. They go first, as a closed pipe ends the command.
    pub fn write(&self, report: &Report) -> Result<()> {
        terminal::warn(report.warnings());
        let (files, streams) = self.views.split_at(self.views.partition_point(|(path, _)| !output::is_stream(path)));
        for views in [files, streams] {
            match self.write_together(report, views) {
                Err(Error::Write { path, cause }) if cause.kind() == io::ErrorKind::BrokenPipe => {
                    bail!(Error::Write { path, cause })
                }
                // The files hold the result already.
                Err(error) if !files.is_empty() && views == streams => bail!(error),
                Err(error) => bail!("{error}{}", self.keep(report, views)),
                Ok(()) => {}
            }
        }
        if !files.is_empty() {
            let prints_text = streams.iter().any(|&(_, view)| view == View::Text);
            let summary = ReportFormat::Summary { width: terminal::error_width() };
            let names: Vec<String> = files.iter().map(|(path, _)| path.display().to_string()).collect();
            let summary = if prints_text { String::new() } else { report.render(summary) };
            terminal::say(&format!("{summary}Wrote        {}", names.join(", ")));
        }
        Ok(())
    }

    fn write_together(&self, report: &Report, views: &[(&Path, View)]) -> Result<(), Error> {
        let mut outputs = Outputs::default();
        for &(path, view) in views {
            let bytes = self.render(report, path, view)?;
            outputs.add(path, |out| out.write_all(&bytes))?;
        }
        outputs.commit()
    }

    /// Saves a result that may have taken long under other names, and says which. JSON stands in for a view that
    /// has no file or cannot be made.
    fn keep(&self, report: &Report, views: &[(&Path, View)]) -> String {
        let kept = views.iter().filter_map(|&(path, view)| {
            let as_json = |name: &Path| output::keep(name, report.render(ReportFormat::Json).as_bytes());
            match self.render(report, path, view) {
                _ if output::is_stream(path) => as_json(Path::new("plan.json")),
                Ok(bytes) => output::keep(path, &bytes),
                Err(_) => as_json(&path.with_extension("json")),
            }
        });
        let names: Vec<String> = kept.map(|path| path.display().to_string()).collect();
        if names.is_empty() { String::new() } else { format!("\nThe result is kept in {}", names.join(", ")) }
    }

    fn render(&self, report: &Report, path: &Path, view: View) -> Result<Vec<u8>, Error> {
        let (width, colour) = (terminal::width(output::is_stdout(path)), is_terminal(path) && terminal::has_colour());
        let format = match view {
            View::Text if is_terminal(path) && !self.is_full => ReportFormat::Overview { width, colour },
            View::Text => ReportFormat::Text { width, colour },
            View::Json => ReportFormat::Json,
            View::Csv => ReportFormat::Csv,
            View::PlainCsv => ReportFormat::PlainCsv,
            View::Svg => ReportFormat::Svg,
            View::Html => ReportFormat::Html,
            View::Xlsx => return report.workbook(),
        };
        Ok(report.render(format).into_bytes())
    }
}
