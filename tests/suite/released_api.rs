//! A program from outside that uses every public item of version 0.1.0 as it then stood.
//! It is never changed to suit the library.

use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schedgen::{
    Encoding, Error, Event, Formulation, InputOptions, Model, ModelFormat, ModelMap, ModelOptions, Plant, Recipe,
    Report, ReportFormat, Solution, SolveOptions, Solver, StartFormat, Status,
};

const PLANT: &str = "machines M\nproduct A volume 4\n tech rate 2 on M\nproduct B volume 3\n tech rate 1 on M\n\
                     setup M: A -> B 1\nsetup M: B -> A 2\n";

fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn input_options() -> InputOptions {
    let encoding: Result<Encoding, Error> = "windows-1252".parse();
    let mut options = InputOptions::default();
    options.encoding = Some(encoding.unwrap());
    options.max_megabytes = 1_u64;
    options
}

fn load(folder: &Path) -> Result<Plant, Error> {
    std::fs::write(folder.join("plant.sch"), PLANT).unwrap();
    Plant::load(folder.join("plant.sch"), &input_options())
}

#[test]
fn plants_are_loaded_generated_and_checked() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let mut plant = load(folder.path())?;
    let (files, warnings): (&[PathBuf], &[String]) = (plant.files(), plant.warnings());
    assert_eq!((files.len(), warnings.len(), plant.is_preemptive()), (1, 0, false));
    plant.set_preemptive(true);
    assert!(Plant::parse(&plant.to_string())?.is_preemptive());

    let [mut recipe, _, _] = [Recipe::S1, Recipe::S2, Recipe::S3];
    (recipe.products, recipe.machines, recipe.max_technologies) = (3_usize, 2_usize, 1_usize);
    (recipe.max_volume, recipe.max_setup, recipe.max_machines_held, recipe.triangle) =
        (9_f64, 2_f64, Some(1_usize), true);
    let description: String = schedgen::check(&recipe.generate("drawn", 1_u64)?)?;
    assert!(description.contains("3 products"), "{description}");
    Ok(())
}

#[test]
fn a_model_is_written_and_its_solution_read() -> Result<(), Error> {
    let folder = tempfile::tempdir().unwrap();
    let (plant, input) = (load(folder.path())?, input_options());
    let mut options = ModelOptions::default();
    (options.events, options.runs, options.max_nonzeros) = (None::<usize>, None::<usize>, 1_000_000_u64);
    for formulation in [Formulation::General, Formulation::Triangle, Formulation::Auto, Formulation::Sequence] {
        options.formulation = formulation;
        assert!(Model::new(&plant, &options)?.summary().contains("columns"));
    }
    let model: Model<'_> = Model::new(&plant, &options)?;
    assert!(model.has_start() && <[String]>::is_empty(model.warnings()));
    for (format, word) in [(ModelFormat::Mps, "ROWS"), (ModelFormat::FixedMps, "ROWS"), (ModelFormat::Lp, "Minimize")] {
        assert!(text_of(|out| model.write(format, out)).contains(word));
    }
    let (map_file, solution_file) = (folder.path().join("plant.mps.map"), folder.path().join("plant.sol"));
    std::fs::write(&map_file, text_of(|out| model.map(&map_file).write(out))).unwrap();
    for format in [StartFormat::Miplib, StartFormat::Cbc, StartFormat::Cplex] {
        let start = text_of(|out| model.write_start(ModelFormat::Mps, format, out));
        std::fs::write(&solution_file, &start).unwrap();
        let map: ModelMap = ModelMap::find(&Solution::load(&solution_file, &input)?, &input)?;
        assert_eq!(schedgen::read(&Solution::parse(&start)?, &map)?.makespan(), 6.0);
    }
    let map = ModelMap::load(&map_file, &input)?;
    let (files, fallback): (Vec<PathBuf>, Option<Report>) = (map.files(), map.fallback());
    assert!(files.contains(&map_file) && files.iter().any(|file| file.ends_with("plant.sch")));
    assert_eq!(fallback.unwrap().makespan(), 6.0);
    Ok(())
}

#[test]
fn a_plant_is_solved_shown_and_verified() -> Result<(), Error> {
    let plant = Plant::parse(PLANT)?;
    let others = [Solver::Auto, Solver::Highs, Solver::Scip, Solver::Cbc, Solver::Glpk, Solver::Command(String::new())];
    assert!(others.contains(&Solver::default()));
    let mut options = SolveOptions::default();
    (options.solver, options.model, options.time_limit) =
        (Solver::Builtin, ModelOptions::default(), Duration::from_secs(60));
    (options.threads, options.keep, options.stop) = (Some(1_usize), None::<PathBuf>, Arc::new(AtomicBool::new(false)));
    // The listener need not be `Send`.
    let lines = std::rc::Rc::new(std::cell::RefCell::new(Vec::<String>::new()));
    let report = schedgen::solve(&plant, &options, |event: Event<'_>| {
        if let Event::Note(line) | Event::Progress(line) | Event::Log(line) = event {
            lines.borrow_mut().push(line.into());
        }
    })?;
    assert!(!lines.borrow().is_empty());
    let (makespan, bound, warnings): (f64, f64, &[String]) =
        (report.makespan(), report.lower_bound(), report.warnings());
    assert!(makespan == 6.0 && bound <= makespan && warnings.is_empty());
    assert!([Status::Optimal, Status::ModelOptimal, Status::Feasible].contains(&report.status()));

    let text = ReportFormat::Text { width: 80_usize, colour: false };
    let views = [text, ReportFormat::Svg, ReportFormat::Html, ReportFormat::Json, ReportFormat::Csv];
    let [text, svg, html, schedules @ ..]: [String; 5] = views.map(|format| report.render(format));
    assert!(text.contains("Makespan") && svg.contains("<svg") && html.contains("<html"));
    let folder = tempfile::tempdir().unwrap();
    for schedule in schedules {
        std::fs::write(folder.path().join("plan"), schedule).unwrap();
        assert_eq!(schedgen::verify(&plant, folder.path().join("plan"), Some(1e-3), &input_options())?.makespan(), 6.0);
    }
    Ok(())
}

#[test]
fn errors_keep_their_shapes() {
    let (text, cause) = (|| String::from("why"), || io::Error::other("why"));
    let bad_input = [
        Error::Read { path: PathBuf::new(), cause: cause() },
        Error::Write { path: PathBuf::new(), cause: cause() },
        Error::Source(text()),
        Error::Options(text()),
        Error::TooLarge(text()),
        Error::Solution(text()),
        Error::Map(text()),
        Error::Solver(text()),
    ];
    assert!(bad_input.iter().all(|error| !error.is_no_schedule() && error.to_string().contains("why")));
    let no_schedule = [Error::NoSchedule(text()), Error::Invalid { summary: text(), violations: vec![text()] }];
    assert!(no_schedule.iter().all(Error::is_no_schedule));
}

/// The traits that callers may rely on, which compiling this checks.
const _: () = {
    const fn data<T: Debug + Clone + Send + Sync + 'static>() {}
    const fn settings<T: Debug + Clone + Default + Send + Sync>() {}
    const fn choice<T: Debug + Copy + Eq + Send + Sync>() {}
    const fn shown<T: Display>() {}
    const fn compared<T: PartialEq>() {}
    const fn copied<T: Debug + Copy>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    let _ = (data::<Plant>(), data::<Report>(), data::<Solution>(), data::<ModelMap>(), data::<Recipe>());
    let _ = (settings::<InputOptions>(), settings::<ModelOptions>(), settings::<SolveOptions>());
    let _ = (settings::<Solver>(), settings::<Formulation>(), compared::<Solver>(), compared::<Recipe>());
    let _ = (choice::<Formulation>(), choice::<ModelFormat>(), choice::<StartFormat>(), choice::<ReportFormat>());
    let _ = (choice::<Status>(), choice::<Encoding>(), copied::<Event<'_>>());
    let _ = (shown::<Plant>(), shown::<Encoding>(), error::<Error>());
};
