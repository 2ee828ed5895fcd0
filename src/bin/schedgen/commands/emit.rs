//! `schedgen emit`

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use schedgen::{InputOptions, Model, ModelFormat, StartFormat};

use super::model::{Formulation, ModelArgs, model_options};
use super::plant::PlantArgs;
use crate::output::{self, Outputs};
use crate::terminal;
use clap::{Args, ValueEnum};

#[derive(Args)]
pub struct EmitArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// The model: .mps or .lp, with .gz to compress it; - is standard output
    #[arg(short, long, value_name = "MODEL")]
    pub output: PathBuf,

    /// The file format [default: by the extension; mps on standard output]
    #[arg(long, value_enum)]
    pub format: Option<ModelFormatArg>,

    /// Where the map goes [default: MODEL.map]
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,

    /// Also write the built-in search's schedule as a starting solution
    #[arg(long, value_name = "FILE")]
    pub start: Option<PathBuf>,

    /// The solver that the start is for [default: cplex for .xml, else miplib]
    #[arg(long, value_enum, value_name = "FORMAT", requires = "start")]
    pub start_format: Option<StartFormatArg>,

    /// Also write the start in every format: STEM.highs.sol, STEM.cbc.sol, STEM.miplib.sol and STEM.cplex.xml
    #[arg(long, value_name = "STEM")]
    pub starts: Option<PathBuf>,

    /// Also write a CSV table that ties each column to its order and technology
    #[arg(long, value_name = "FILE")]
    pub legend: Option<PathBuf>,

    /// Search about this long for a better start; the model is still always the same. 0 is no search
    #[arg(long, value_name = "SECONDS", value_parser = search_seconds, allow_negative_numbers = true)]
    pub search_time: Option<Duration>,

    /// Also write a rule for make: the model depends on the plant and its tables
    #[arg(long, value_name = "FILE")]
    pub depfile: Option<PathBuf>,

    #[command(flatten)]
    pub model: ModelArgs,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StartFormatArg {
    /// For SCIP and Gurobi, whose names work too, and for HiGHS from 1.8.1
    #[value(aliases = ["scip", "gurobi"])]
    Miplib,
    /// For CBC
    Cbc,
    /// For CPLEX
    Cplex,
    /// For any version of HiGHS
    Highs,
}

impl From<StartFormatArg> for StartFormat {
    fn from(format: StartFormatArg) -> Self {
        match format {
            StartFormatArg::Miplib => Self::Miplib,
            StartFormatArg::Cbc => Self::Cbc,
            StartFormatArg::Cplex => Self::Cplex,
            StartFormatArg::Highs => Self::Highs,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ModelFormatArg {
    Mps,
    FixedMps,
    Lp,
}

fn search_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, from 0 up")
}

pub fn run(args: &EmitArgs, input: &InputOptions) -> Result<()> {
    let plant = args.model.earlier.load(&args.plant, input)?;
    let map_path = args.map.clone().unwrap_or_else(|| default_map(args));
    let starts = starts(args);
    let extras = starts.iter().map(|(path, _)| path).chain(&args.depfile).chain(&args.legend);
    let paths: Vec<&Path> = [&args.output, &map_path].into_iter().chain(extras).map(PathBuf::as_path).collect();
    let inputs = args.model.earlier.inputs(&plant);
    output::check(&paths, &inputs)?;
    let format = model_format(args)?;
    let is_of_the_paper =
        args.model.events.is_some() || matches!(args.model.formulation, Formulation::General | Formulation::Triangle);
    if args.start.is_some() && is_of_the_paper {
        bail!("--start is for `sequence`; the paper's two formulations take no start");
    }
    let mut options = model_options(&args.model, &plant, input);
    options.search_time = args.search_time;
    let model = Model::new(&plant, &options)?;
    terminal::warn(model.warnings());

    // The model comes last, so that `make` never finds it without its map.
    let mut outputs = Outputs::default();
    outputs.add(&map_path, |out| model.map(&map_path).write(out))?;
    for (path, start_format) in &starts {
        if model.has_start() {
            outputs.add(path, |out| model.write_start(format, *start_format, out))?;
        } else {
            outputs.remove(path);
        }
    }
    if let Some(path) = args.start.as_ref().filter(|_| !model.has_start()) {
        let path = path.display();
        terminal::say(&format!("warning: the search found no schedule, so there is no {path}; solve without it"));
    }
    if let Some(path) = &args.legend {
        outputs.add(path, |out| model.write_legend(format, out))?;
    }
    if let Some(path) = &args.depfile {
        outputs.add(path, |out| out.write_all(make_rule(&args.output, &inputs).as_bytes()))?;
    }
    outputs.add(&args.output, |out| model.write(format, out))?;
    outputs.commit()?;
    let target = if output::is_stdout(&args.output) { Path::new("the model") } else { &args.output };
    terminal::say(&format!("wrote {} ({}) and {}", target.display(), model.summary(), map_path.display()));
    model.outlook().into_iter().for_each(|outlook| terminal::say(&format!("note: {outlook}")));
    Ok(())
}

/// Each input is also a target with no recipe, so that deleting it does not stop `make`.
fn make_rule(model: &Path, inputs: &[PathBuf]) -> String {
    let escaped = |path: &Path| -> String {
        let escape = |c: char| match c {
            ' ' | '#' | ':' => format!("\\{c}"),
            '$' => "$$".into(),
            // No escape keeps these from make, but a wildcard matches them.
            '=' | ';' | '|' | '%' | '(' | ')' | '[' | '\n' | '\t' => "?".into(),
            _ => c.into(),
        };
        path.to_string_lossy().chars().map(escape).collect()
    };
    // A folder's time tells of a table added to it, unless make writes there itself.
    let outputs = output::folder_of(model).canonicalize().ok();
    let is_watched = |input: &&PathBuf| input.is_file() || (input.is_dir() && input.canonicalize().ok() != outputs);
    let inputs: Vec<String> = inputs.iter().filter(is_watched).map(|input| escaped(input)).collect();
    let targets: String = inputs.iter().map(|input| format!("{input}:\n")).collect();
    format!("{}: {}\n{targets}", escaped(model), inputs.join(" "))
}

fn model_format(args: &EmitArgs) -> Result<ModelFormat> {
    Ok(match (args.format, output::extension(&args.output).as_str()) {
        (Some(ModelFormatArg::Mps), _) | (None, "mps") => ModelFormat::Mps,
        (Some(ModelFormatArg::Lp), _) | (None, "lp") => ModelFormat::Lp,
        (Some(ModelFormatArg::FixedMps), _) => ModelFormat::FixedMps,
        (None, _) if output::is_stream(&args.output) => ModelFormat::Mps,
        (None, _) => {
            bail!("cannot tell the format of {}; end its name in .mps or .lp, or give --format", args.output.display())
        }
    })
}

/// The files that `--start` and `--starts` ask for.
fn starts(args: &EmitArgs) -> Vec<(PathBuf, StartFormat)> {
    const EVERY_FORMAT: [(&str, StartFormat); 4] = [
        (".highs.sol", StartFormat::Highs),
        (".cbc.sol", StartFormat::Cbc),
        (".miplib.sol", StartFormat::Miplib),
        (".cplex.xml", StartFormat::Cplex),
    ];
    let named = args.start.iter().map(|path| {
        let implied = if output::extension(path) == "xml" { StartFormat::Cplex } else { StartFormat::Miplib };
        (path.clone(), args.start_format.map_or(implied, Into::into))
    });
    let by_stem = args.starts.iter().flat_map(|stem| {
        EVERY_FORMAT.map(|(ending, format)| {
            let mut name = stem.clone().into_os_string();
            name.push(ending);
            (name.into(), format)
        })
    });
    named.chain(by_stem).collect()
}

/// A stream has no folder to put the map in, so it goes to the current one, where `read` looks.
fn default_map(args: &EmitArgs) -> PathBuf {
    let plant_stem = args.plant.plant.file_stem().filter(|stem| *stem != "-").unwrap_or("plant".as_ref());
    let mut name = if output::is_stream(&args.output) { plant_stem } else { args.output.as_os_str() }.to_owned();
    name.push(".map");
    name.into()
}
