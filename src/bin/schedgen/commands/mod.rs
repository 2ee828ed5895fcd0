//! One function for each command.

mod emit;
mod generate;
mod manual;
mod report;
mod solve;

use std::path::Path;

use anyhow::Result;
use schedgen::{Formulation, InputOptions, ModelMap, ModelOptions, Plant, Solution};

use crate::args::{self, Cli, Command, ModelArgs, PlantArgs, ReadArgs, VerifyArgs};
use crate::{output, terminal};
use report::Destination;

pub fn run(cli: Cli) -> Result<()> {
    let mut input = InputOptions::default();
    input.encoding = cli.encoding;
    input.max_megabytes = cli.max_input_mb.unwrap_or(input.max_megabytes);
    match cli.command {
        Command::Check(plant) => print(&schedgen::check(&load_plant(&plant, &input)?)?),
        Command::Emit(args) => emit::run(&args, &input),
        Command::Read(args) => read(&args, &input),
        Command::Solve(args) => solve::run(&args, &input),
        Command::Verify(args) => verify(&args, &input),
        Command::Gen(args) => generate::run(&args),
        Command::Completions { shell } => print(&manual::completions(shell)),
        Command::Man => print(&manual::man_page()?),
    }
}

fn print(text: &str) -> Result<()> {
    Ok(output::write_text(Path::new("-"), text)?)
}

fn read(args: &ReadArgs, input: &InputOptions) -> Result<()> {
    let solution = Solution::load(&args.solution, input)?;
    let map = match &args.map {
        Some(path) => ModelMap::load(path, input)?,
        None => ModelMap::find(&solution, input)?,
    };
    let destination = Destination::new(&args.report, || [map.files(), vec![args.solution.clone()]].concat())?;
    match schedgen::read(&solution, &map) {
        Err(error) if args.fallback && error.is_no_schedule() => {
            let report = map.fallback().ok_or(error)?;
            terminal::say("warning: the solution holds no valid schedule, so this is the built-in search's");
            destination.write(&report)
        }
        report => destination.write(&report?),
    }
}

fn verify(args: &VerifyArgs, input: &InputOptions) -> Result<()> {
    let plant = load_plant(&args.plant, input)?;
    let destination =
        Destination::new(&args.report, || [plant.files(), std::slice::from_ref(&args.schedule)].concat())?;
    destination.write(&schedgen::verify(&plant, &args.schedule, args.tolerance, input)?)
}

fn load_plant(args: &PlantArgs, input: &InputOptions) -> Result<Plant> {
    let mut plant = Plant::load(&args.plant, input)?;
    plant.warnings().iter().for_each(|warning| terminal::say(warning));
    if args.preemptive || args.no_preemptive {
        plant.set_preemptive(args.preemptive);
    }
    Ok(plant)
}

fn model_options(args: &ModelArgs, plant: &Plant) -> ModelOptions {
    if args.runs.is_some_and(|runs| runs > 1) && !plant.is_preemptive() {
        terminal::say("warning: --runs has no effect, as the plant is not preemptive; add --preemptive");
    }
    let mut options = ModelOptions::default();
    options.formulation = match args.formulation {
        args::Formulation::Auto => Formulation::Auto,
        args::Formulation::General => Formulation::General,
        args::Formulation::Triangle => Formulation::Triangle,
        args::Formulation::Sequence => Formulation::Sequence,
    };
    options.events = args.events;
    options.runs = args.runs;
    options.max_nonzeros = args.max_nonzeros.unwrap_or(options.max_nonzeros);
    options
}
