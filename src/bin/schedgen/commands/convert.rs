//! `schedgen convert` and `schedgen init`

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::Args;
use schedgen::{InputOptions, Plant};

use super::plant::PlantArgs;
use super::replan::ReplanArgs;
use crate::output::{self, Outputs};
use crate::terminal;

const STARTER: &str = include_str!("../../../../examples/starter.sch");

#[derive(Args)]
pub struct ConvertArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// Write the plant to a .sch or an .xlsx file [default: .sch on standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,

    #[command(flatten)]
    pub earlier: ReplanArgs,
}

#[derive(Args)]
pub struct InitArgs {
    /// The .xlsx or .sch file to write; - is standard output
    pub file: PathBuf,
}

enum PlantFormat {
    Text,
    Workbook,
}

pub fn convert(args: &ConvertArgs, input: &InputOptions) -> Result<()> {
    let format = format_of(&args.output)?;
    let plant = args.earlier.load_at_now(&args.plant, input)?;
    output::check(&[&args.output], &args.earlier.inputs(&plant))?;
    match format {
        PlantFormat::Text => write(&args.output, format!("{plant:#}").as_bytes()),
        PlantFormat::Workbook => write(&args.output, &plant.to_workbook()?),
    }
}

pub fn init(InitArgs { file }: &InitArgs) -> Result<()> {
    let format = format_of(file)?;
    output::check(&[file], &[])?;
    if !output::is_stream(file) && file.exists() {
        bail!("{} exists already; choose another name", file.display());
    }
    match format {
        PlantFormat::Text => write(file, STARTER.as_bytes())?,
        PlantFormat::Workbook => write(file, &Plant::parse(STARTER)?.to_workbook()?)?,
    }
    if !output::is_stream(file) {
        let name = file.display();
        terminal::say(&format!("wrote {name}; fill it in, then run: schedgen solve {name} -o plan.xlsx"));
    }
    Ok(())
}

fn format_of(path: &Path) -> Result<PlantFormat> {
    match output::extension(path).as_str() {
        "xlsx" => Ok(PlantFormat::Workbook),
        "sch" => Ok(PlantFormat::Text),
        _ if output::is_stream(path) => Ok(PlantFormat::Text),
        _ => bail!("a plant is written as .sch or as .xlsx, and {} is neither", path.display()),
    }
}

fn write(path: &Path, content: &[u8]) -> Result<()> {
    let mut outputs = Outputs::default();
    outputs.add(path, |out| out.write_all(content))?;
    Ok(outputs.commit()?)
}
