//! `schedgen gen`

use anyhow::Result;
use schedgen::Recipe;

use crate::args::{GenArgs, Series};
use crate::output;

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
