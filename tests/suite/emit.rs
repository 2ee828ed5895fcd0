//! Model files, output files and limits.

use std::io::Read;
use std::process::Stdio;

use crate::support::{Folder, Outcome, SCHEDGEN, project_file};

const TWO_PRODUCTS: &str = "machines M Spare\nproduct A volume 1\n tech rate 0.3333333333333333 on M\n\
                            product B volume 2\n tech rate 123456.789 on M\nsetup M: A -> B 1e-7\n";

fn example() -> Folder {
    Folder::with_plant(&project_file("examples/plant.sch"))
}

#[test]
fn each_format_has_its_exact_text() {
    let folder = Folder::with_plant(TWO_PRODUCTS);
    for (format, formulation) in [("lp", "general"), ("mps", "triangle"), ("fixed-mps", "triangle")] {
        let model =
            folder.run(&format!("emit plant.sch -o - --format {format} --formulation {formulation}")).ok().stdout;
        insta::assert_snapshot!(format, model);
    }
}

#[test]
fn the_same_input_gives_the_same_bytes() {
    let folders = [example(), example()];
    for model in ["plant.mps", "plant.lp.gz"] {
        let [first, second] = folders.each_ref().map(|folder| {
            folder.run(&format!("emit plant.sch -o {model}")).ok();
            (std::fs::read(folder.path(model)).unwrap(), folder.read(&format!("{model}.map")))
        });
        assert_eq!(first, second);
    }
}

#[test]
fn gzip_holds_the_plain_model() {
    let folder = example();
    folder.run("emit plant.sch -o plant.lp.gz --map elsewhere.map").ok();
    assert_eq!(folder.names(), ["elsewhere.map", "plant.lp.gz", "plant.sch"]);
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(std::fs::File::open(folder.path("plant.lp.gz")).unwrap())
        .read_to_string(&mut unpacked)
        .unwrap();
    assert_eq!(unpacked, folder.run("emit plant.sch -o - --format lp").ok().stdout);
}

#[test]
fn default_events_are_one_more_than_the_products_and_no_more_than_useful() {
    let folder = Folder::with_plant(TWO_PRODUCTS);
    folder.run("emit plant.sch -o - --formulation general").prints("non-preemptive, 2 event points");
    folder.run("emit plant.sch -o - --formulation general --preemptive").prints(" preemptive, 3 event points");
}

#[test]
fn bad_outputs_are_refused_and_leave_nothing() {
    let folder = example();
    let cases = [
        ("-o missing/plant.mps", "the folder missing does not exist"),
        ("-o plant.mps --map missing/plant.map", "the folder missing does not exist"),
        ("-o plant.txt", "end its name in .mps or .lp"),
        ("-o ./plant.sch --format lp", "is an input of this command"),
        ("-o plant.mps --map plant.sch", "is an input of this command"),
        ("-o plant.mps --map plant.mps", "two outputs"),
        ("-o . --format lp", "it is a folder"),
        ("-o plant.mps --events 0", "--events must be at least 1"),
    ];
    for (arguments, message) in cases {
        folder.run(&format!("emit plant.sch {arguments}")).fails(2, message);
        assert_eq!(folder.names(), ["plant.sch"]);
    }
    assert_eq!(folder.read("plant.sch"), project_file("examples/plant.sch"));
}

#[test]
fn a_huge_model_is_refused_before_it_is_built() {
    let folder = example();
    for events in ["5000", "18446744073709551615"] {
        folder
            .run(&format!("emit plant.sch -o plant.lp --formulation general --events {events}"))
            .fails(2, "use fewer --events");
    }
    folder.run("emit plant.sch -o plant.lp --max-nonzeros 10").fails(2, "raise the limit with --max-nonzeros");
    assert_eq!(folder.names(), ["plant.sch"]);
}

#[test]
fn the_size_limit_counts_the_nonzeros_that_are_written() {
    let folder = example();
    for formulation in ["general", "triangle"] {
        let emit = |limit: usize| {
            folder.run(&format!("emit plant.sch -o - --format lp --formulation {formulation} --max-nonzeros {limit}"))
        };
        let model = emit(1 << 30).ok().stdout;
        let rows = model.split("Subject To").nth(1).unwrap();
        let nonzeros = rows.matches(" + ").count() + rows.matches(" - ").count();
        emit(nonzeros).ok();
        emit(nonzeros - 1).fails(2, &format!("about {nonzeros} nonzeros"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_keeps_the_old_files() {
    let folder = example();
    folder.run("emit plant.sch -o /dev/full").fails(2, "No space left on device");
    folder.write("plant.lp", "old");
    let limited =
        format!("-c 'trap \"\" XFSZ; ulimit -f 40; exec {SCHEDGEN} emit plant.sch -o plant.lp --formulation general'");
    Outcome::of(&mut folder.command("sh", &limited)).fails(2, "cannot write plant.lp");
    assert_eq!((folder.names(), folder.read("plant.lp")), (vec!["plant.lp".into(), "plant.sch".into()], "old".into()));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = example();
    let mut command = folder.command(SCHEDGEN, "emit plant.sch -o - --formulation general --events 12");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    assert_eq!(Outcome::from(child.wait_with_output().unwrap()).ok().stderr, "");
}
