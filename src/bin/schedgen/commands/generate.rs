//! `schedgen gen`

use anyhow::Result;
use schedgen::Recipe;

use crate::output;
use clap::{Args, ValueEnum};
use std::path::PathBuf;

#[derive(Args)]
pub struct GenArgs {
    /// The paper's series, which gives the defaults of the parameters
    #[arg(long, value_enum, ignore_case = true, default_value = "S1")]
    pub series: Series,

    /// The same seed gives the same plant on every platform
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,

    /// Number of products (k)
    #[arg(short = 'k', long, value_name = "N")]
    pub products: Option<usize>,

    /// Number of machines (m)
    #[arg(short, long, value_name = "N")]
    pub machines: Option<usize>,

    /// Most technologies of a product (Umax)
    #[arg(long, value_name = "N", visible_alias = "umax")]
    pub max_technologies: Option<usize>,

    /// Largest volume (Vmax)
    #[arg(long, value_name = "VOLUME", visible_alias = "vmax")]
    pub max_volume: Option<f64>,

    /// Longest setup (smax)
    #[arg(long, value_name = "TIME", visible_alias = "smax")]
    pub max_setup: Option<f64>,

    /// Most machines that one technology holds [default: all]
    #[arg(long, value_name = "N")]
    pub max_machines_held: Option<usize>,

    /// Leave the setups as drawn, so that the triangle inequality may fail
    #[arg(long)]
    pub no_triangle: bool,

    /// Mark the plant as preemptive
    #[arg(long)]
    pub preemptive: bool,

    /// Write the plant to a file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
#[value(rename_all = "UPPER")]
pub enum Series {
    S1,
    S2,
    S3,
}

pub fn run(args: &GenArgs) -> Result<()> {
    output::check(&[&args.output], &[])?;
    let mut recipe = match args.series {
        Series::S1 => Recipe::S1,
        Series::S2 => Recipe::S2,
        Series::S3 => Recipe::S3,
    };
    let series = recipe.clone();
    recipe.products = args.products.unwrap_or(recipe.products);
    recipe.machines = args.machines.unwrap_or(recipe.machines);
    recipe.max_technologies = args.max_technologies.unwrap_or(recipe.max_technologies);
    recipe.max_volume = args.max_volume.unwrap_or(recipe.max_volume);
    recipe.max_setup = args.max_setup.unwrap_or(recipe.max_setup);
    recipe.max_machines_held = args.max_machines_held;
    recipe.triangle = !args.no_triangle;
    let kind = if recipe == series { format!("{:?}", args.series) } else { "random".into() };
    let mut plant = recipe.generate(&format!("{kind}-{}", args.seed), args.seed)?;
    plant.set_preemptive(args.preemptive);
    Ok(output::write_text(&args.output, &format!("# A random plant by the recipe of Kovalenko (2013).\n{plant}"))?)
}
