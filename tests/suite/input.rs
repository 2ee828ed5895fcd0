//! Files as people save them, and limits on their size.

use std::io::Write;

use schedgen::{Encoding, InputOptions, Plant};

use crate::support::tiny::Dice;
use crate::support::{Folder, mangle, project_file};

const PLANT: &str = "machines Línea\nproduct \"Crème brûlée\" volume 5.5\n tech a rate 1 on Línea\n tech b rate 2 on Línea\n\
                     product Café volume 2\n tech rate 1 on Línea\nfamily Todo = Café \"Crème brûlée\"\n";
const MATRIX: &str = ",a,b,Café\na,,1.5,2\nb,0.25,,x\nCafé,3,1.125,\n";

/// The plant in its canonical spelling, or the error.
fn load(plant: impl AsRef<[u8]>, matrix: impl AsRef<[u8]>, encoding: Option<Encoding>) -> Result<String, String> {
    let folder = Folder::new();
    folder.write("data/plant.sch", plant);
    folder.write("data/m.csv", matrix);
    let mut options = InputOptions::default();
    options.encoding = encoding;
    Plant::load(folder.path("data/plant.sch"), &options)
        .map(|plant| plant.to_string())
        .map_err(|error| error.to_string())
}

fn with_matrix(matrix: impl AsRef<[u8]>) -> Result<String, String> {
    load(format!("{PLANT}setup Línea from \"m.csv\""), matrix, None)
}

/// The ways in which programs encode and end lines.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\u{a0}").into(),
        text.replace('é', "e\u{301}").into(),
        encoding_rs::WINDOWS_1252.encode(text).0.into(),
    ]
}

#[test]
fn a_csv_matrix_means_the_same_as_one_in_the_plant() {
    let inline = format!("{PLANT}setup Línea matrix\n a b Café\n a - 1.5 2\n b 0.25 - x\n Café 3 1.125 -\nend");
    assert_eq!(with_matrix(MATRIX).unwrap(), load(inline, "", None).unwrap());
    let by_family = load(format!("{PLANT}setup *: * -> * 2\nsetup *: \"Crème brûlée\" -> Café 4"), "", None).unwrap();
    assert_eq!(with_matrix(";CAFÉ;todo\ncrème BRÛLÉE;4;\nTodo;;2").unwrap(), by_family);
}

#[test]
fn every_way_of_saving_gives_the_same_plant() {
    let plant = format!("{PLANT}setup Línea from \"m.csv\"\n");
    let expected = with_matrix(MATRIX).unwrap();
    let curly = plant.replace("\"Crème brûlée\"", "“Crème brûlée”").replace("5.5", "5,5");
    for saved in savings(&plant).into_iter().chain([curly.into()]) {
        assert_eq!(load(saved, MATRIX, None).unwrap(), expected);
    }
    let layouts = [
        MATRIX.replace(',', ";").replace('.', ","),
        MATRIX.replace(',', "\t"),
        "b,Café,from,a,Remarks\n1.5,2,a,,checked in 2026\n,x,b,0.25,\n1.125,,Café,3,ask QA\n".into(),
        format!("sep=,\nSetups for a, in hours,,,\n,,,\nfrom/to{MATRIX}\n,,,\n"),
        ",,,,\n,, CAFÉ ,B,\"A\"\n,café,-,\"1,125\",3\n,b,X,0,\"0,25\"\n,a,2,\"1,5\"\n".into(),
    ];
    for saved in savings(MATRIX).into_iter().chain(layouts.map(String::into_bytes)) {
        assert_eq!(with_matrix(&saved).unwrap(), expected, "{}", String::from_utf8_lossy(&saved));
    }
}

#[test]
fn a_guessed_code_page_is_noted_and_can_be_overridden() {
    let folder = Folder::new();
    let text = "plant \"Завод пластмасс\"\nmachines Экструдер\nproduct Плёнка volume 1\n tech rate 1 on Экструдер\n";
    folder.write("plant.sch", encoding_rs::WINDOWS_1251.encode(text).0);
    folder.run("check plant.sch").says("was read as windows-1251").prints("Завод пластмасс");
    folder.write("plant.sch", encoding_rs::KOI8_R.encode(text).0);
    assert_eq!(folder.run("check plant.sch --encoding koi8-r").prints("Завод пластмасс").stderr, "");
    folder.run("check plant.sch --encoding utf-8").fails(2, "line 1 is not valid UTF-8");
    folder.run("check plant.sch --encoding klingon").fails(2, "unknown encoding");
}

#[test]
fn a_faulty_matrix_names_the_cell() {
    let cases = [
        (MATRIX.replace("1.125", "soon"), "`soon` is not a number", "m.csv:4:8"),
        (MATRIX.replace("1.125", "\"1,125\""), "`1,125` is ambiguous", "m.csv:4:8"),
        (";a;b\na;;1.500\nb;2;\n".into(), "`1.500` is ambiguous", "m.csv:2:4"),
        (MATRIX.replace("1.125", "-1"), "cannot be negative", "m.csv:4:8"),
        (MATRIX.replace("1.5", "1,5"), "this cell has no label above it", "m.csv:2:8"),
        (MATRIX.replace("\nb,", "\nbb,"), "unknown technology, product or family `bb`", "m.csv:3:1"),
        (MATRIX.replace("\nb,", "\n,"), "this row has no label", "m.csv:3:1"),
        (MATRIX.replace("\nb,", "\nA,"), "`A` has two rows", "m.csv:3:1"),
        (MATRIX.replace(",b,", ",bb,"), "unknown technology, product or family `bb`", "m.csv:1:4"),
        (MATRIX.replace(",b,", ",a,"), "`a` has two columns", "m.csv:1:4"),
        (MATRIX.replace(",1.125,\n", ""), "the file ends in the middle of this row", "m.csv:4:1"),
        ("1,2\n3,4\n".into(), "found no header", "m.csv:1:1"),
        ("PK\x03\x04".into(), "save it as CSV", "plant.sch:8:18"),
    ];
    for (matrix, message, place) in cases {
        let error = with_matrix(matrix).unwrap_err();
        assert!(error.contains(message) && error.contains(place), "{message} at {place}:\n{error}");
    }
}

#[test]
fn a_row_that_may_leave_out_the_diagonal_gets_a_warning() {
    let folder = Folder::with_plant(&format!("{PLANT}setup Línea from \"m.csv\""));
    folder.write("m.csv", ",a,b,Café\na,1.5,2\nb,0.25,x\nCafé,3,1.125\n");
    folder.run("check plant.sch").ok().says("this row ends early").says("m.csv:2:1").says("more place: row 3");
    folder.write("m.csv", ",a,b,Café\na,999,1.5,2\nb,0.25,0\nCafé,3,1.125,999\n");
    assert!(!folder.run("check plant.sch").ok().stderr.contains("this row ends early"));
}

#[test]
fn a_matrix_is_an_input_that_no_output_may_overwrite() {
    let folder = Folder::with_plant(&project_file("examples/spreadsheet.sch"));
    folder.run("check plant.sch").fails(2, "cannot read changeovers.csv");
    folder.write("changeovers.csv", project_file("examples/changeovers.csv"));
    folder.run("solve plant.sch -o changeovers.csv").fails(2, "is an input of this command");
}

#[test]
fn size_is_limited_before_and_after_unpacking() {
    let folder = Folder::new();
    let padded = format!("{PLANT}{}", " ".repeat(2_000_000));
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(padded.as_bytes()).unwrap();
    let packed = packer.finish().unwrap();
    folder.write("plant.sch", padded);
    folder.write("plant.sch.gz", &packed);
    folder.write("cut.sch.gz", &packed[..200]);
    folder
        .run("check plant.sch --max-input-mb 1")
        .fails(2, "holds more than the limit of 1 MB; --max-input-mb raises it");
    folder.run("check plant.sch.gz --max-input-mb 1").fails(2, "unpacks to more than the limit of 1 MB");
    folder.run("check plant.sch.gz").prints("plant: 2 products");
    folder.run("check cut.sch.gz").fails(2, "cut off or damaged");
}

#[test]
fn no_mangled_plant_matrix_or_schedule_causes_a_panic() {
    let dice = &mut Dice::new(11);
    let rules = project_file("examples/rules.sch");
    let folder = Folder::new();
    let mut accepted = 0;
    for _ in 0..1500 {
        if let Ok(plant) = Plant::parse(&mangle(&rules, dice)) {
            assert_eq!(Plant::parse(&plant.to_string()).unwrap().to_string(), plant.to_string());
            accepted += usize::from(schedgen::check(&plant).is_ok());
        }
        accepted += usize::from(with_matrix(mangle(MATRIX, dice)).is_ok());
        let schedule = dice.pick(&[
            "technology;start;end\na;0;5,5\nCafé;6;8\n",
            r#"{"runs": [{"technology": "Café", "start": 0, "end": 2}]}"#,
        ]);
        folder.write("schedule", mangle(schedule, dice));
        accepted += usize::from(
            schedgen::verify(&Plant::parse(PLANT).unwrap(), folder.path("schedule"), None, &InputOptions::default())
                .is_ok(),
        );
    }
    assert!((100..4000).contains(&accepted), "{accepted}");
}
