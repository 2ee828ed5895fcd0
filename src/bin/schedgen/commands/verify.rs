//! `schedgen verify`

use anyhow::Result;
use schedgen::InputOptions;

use super::plant::{PlantArgs, load_plant};
use super::report::{Destination, ReportArgs};
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub struct VerifyArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// JSON, CSV or a workbook with the order, technology, start and end of each run
    pub schedule: PathBuf,

    /// How far a time may be off [default: 0.001, or what the rounding of dates explains]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub tolerance: Option<f64>,

    #[command(flatten)]
    pub report: ReportArgs,
}

pub fn run(args: &VerifyArgs, input: &InputOptions) -> Result<()> {
    let plant = load_plant(&args.plant, input)?;
    let destination =
        Destination::new(&args.report, || [plant.files(), std::slice::from_ref(&args.schedule)].concat())?;
    destination.write(&schedgen::verify(&plant, &args.schedule, args.tolerance, input)?)
}
