//! The arguments for a plant that is running, and `schedgen retime`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use clap::Args;
use schedgen::{InputOptions, Plant, ReplanOptions};

use super::plant::{PlantArgs, load_plant};
use super::report::{Destination, ReportArgs};

#[derive(Args)]
#[command(next_help_heading = "An earlier plan")]
pub struct ReplanArgs {
    /// Start from this schedule (JSON, CSV or workbook), keeping what it can if the plant has changed
    #[arg(long, value_name = "SCHEDULE")]
    pub from: Option<PathBuf>,

    /// That schedule has been worked until this date or time; plan what is left
    #[arg(long, value_name = "TIME", allow_negative_numbers = true)]
    pub now: Option<String>,

    /// Runs that were to start within this time, such as 8h, keep their machines and their sequence
    #[arg(long, value_name = "DURATION", requires_all = ["now", "from"], allow_negative_numbers = true)]
    pub freeze: Option<String>,

    /// What each moved run counts as in the first objective [default: 15 min]
    #[arg(long, value_name = "X", requires_all = ["now", "from"], allow_negative_numbers = true)]
    pub move_cost: Option<String>,
}

impl ReplanArgs {
    /// The plant as it stands at `--now`.
    pub fn load(&self, args: &PlantArgs, input: &InputOptions) -> Result<Plant> {
        let plant = load_plant(args, input)?;
        let Some(now) = &self.now else { return Ok(plant) };
        let duration = |flag: &str, text: &Option<String>| {
            text.as_ref().map(|text| plant.parse_duration(text).map_err(|error| anyhow!("{flag}: {error}"))).transpose()
        };
        let mut options = ReplanOptions::default();
        options.now = plant.parse_time(now).map_err(|error| anyhow!("--now: {error}"))?;
        options.from = self.from.clone().map(|path| (path, *input));
        options.freeze = duration("--freeze", &self.freeze)?.unwrap_or(0.0);
        options.move_cost = duration("--move-cost", &self.move_cost)?;
        Ok(plant.replanned(&options)?)
    }

    /// For a command that does not search, where a schedule means nothing without `--now`.
    pub fn load_at_now(&self, args: &PlantArgs, input: &InputOptions) -> Result<Plant> {
        anyhow::ensure!(
            self.from.is_none() || self.now.is_some(),
            "here --from needs --now, to say how far it has been worked"
        );
        self.load(args, input)
    }

    /// The files that a command reads, and so must not write.
    pub fn inputs(&self, plant: &Plant) -> Vec<PathBuf> {
        plant.files().iter().chain(&self.from).cloned().collect()
    }
}

#[derive(Args)]
pub struct RetimeArgs {
    #[command(flatten)]
    pub plant: PlantArgs,

    /// JSON, CSV or a workbook in which runs have new starts, machines or technologies
    pub schedule: PathBuf,

    #[command(flatten)]
    pub report: ReportArgs,
}

pub fn retime(args: &RetimeArgs, input: &InputOptions) -> Result<()> {
    let plant = load_plant(&args.plant, input)?;
    let destination =
        Destination::new(&args.report, || [plant.files(), std::slice::from_ref(&args.schedule)].concat())?;
    destination.write(&schedgen::retime(&plant, &args.schedule, input)?)
}
