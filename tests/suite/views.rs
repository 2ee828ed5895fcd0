//! The views of a schedule. They come from `verify`, so that no search or solver decides a snapshot.

use quick_xml::events::Event;
use unicode_width::UnicodeWidthStr;

use crate::support::{Folder, Outcome, SCHEDGEN};

const PLANT: &str = r#"plant "Film works"
time h
machines R1 Экструдер 押出機 Spare
product PE volume 120 deadline 14
  tech pe_fast rate 8 on R1 Экструдер
  tech pe_slow rate 6 on 押出機
product "Плёнка 黒" volume 60 release 3
  tech rate 6 on Экструдер 押出機
product Purge volume 0
  tech rate 1 on Экструдер
setup *: * -> * 4
setup Экструдер: * <-> Purge 1
initial 押出機 "Плёнка 黒"
available R1 2
"#;
const SCHEDULE: &str = "technology,start,end\npe_fast,2,13.25\npe_slow,4,9\nPurge,14.25,14.25\nПлёнка 黒,15.25,25.25\n";

fn sample() -> Folder {
    let folder = Folder::with_plant(PLANT);
    folder.write("schedule.csv", SCHEDULE);
    folder
}

#[test]
fn each_view_has_its_snapshot_and_its_extension() {
    let folder = sample();
    for (format, extension) in [("text", "txt"), ("json", "json"), ("csv", "csv"), ("svg", "svg"), ("html", "html")] {
        let view = folder.run(&format!("verify plant.sch schedule.csv --format {format}")).ok().stdout;
        folder.run(&format!("verify plant.sch schedule.csv -o report.{extension}")).ok();
        assert_eq!(folder.read(&format!("report.{extension}")), view);
        // The style and the script are files of their own.
        let body = view.split_once("<body>").and_then(|(_, rest)| rest.split_once("<script>")).map(|(body, _)| body);
        insta::assert_snapshot!(format, body.unwrap_or(&view));
    }
}

#[test]
fn the_chart_fills_the_width_whatever_the_script() {
    let folder = sample();
    for width in [30, 41, 80, 157] {
        let text =
            Outcome::of(folder.command(SCHEDGEN, "verify plant.sch schedule.csv").env("COLUMNS", width.to_string()))
                .ok()
                .stdout;
        let bars: Vec<usize> = text.lines().filter(|line| line.ends_with('|')).map(|line| line.width()).collect();
        assert_eq!(bars, [width; 4], "{text}");
        assert!(text.split("Products").next().unwrap().lines().all(|line| line.width() <= width), "{text}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn colour_is_for_terminals_only_and_honours_no_color() {
    if which::which("script").is_err() {
        return eprintln!("skipped: the test of colours needs `script` for a terminal");
    }
    let folder = sample();
    let on_terminal = |no_color| {
        let mut command =
            folder.command("script", &format!("-qec '{SCHEDGEN} verify plant.sch schedule.csv' /dev/null"));
        Outcome::of(command.env("TERM", "xterm").env("NO_COLOR", no_color)).prints("Makespan").stdout
    };
    assert!(on_terminal("").contains("\x1b[38;5;"));
    assert!(!on_terminal("1").contains('\x1b'));
    assert!(!folder.run("verify plant.sch schedule.csv").ok().stdout.contains('\x1b'));
}

#[test]
fn users_text_stays_text() {
    let names = [
        "<script>alert(1)</script>",
        "=1+1",
        "'=1+1",
        "@SUM(A1)",
        "007",
        "a,\\\"b\\\"",
        "\x1b[2J\x07\u{9b}\u{202e}",
        "&amp;",
    ];
    let mut plant = String::from("plant \"</title><script>\x1b\"\ntime \"<script>\x1b\"\nmachines \"-<script>\x1b\"\n");
    for name in names {
        plant += &format!("product \"{name}\" volume 1 deadline 8\n tech rate 1 on \"-<script>\x1b\"\n");
    }
    let folder = Folder::with_plant(&plant);
    let view = |format| folder.run(&format!("solve plant.sch --solver builtin --format {format}")).ok().stdout;
    let errors = Folder::with_plant(&format!("{plant}machines \"-<script>\x1b\" \x1b"))
        .run("check plant.sch")
        .fails(2, "twice")
        .stderr;
    for text in ["text", "json", "csv", "svg", "html"]
        .map(view)
        .into_iter()
        .chain([errors, folder.run("check plant.sch").ok().stdout])
    {
        assert!(!text.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{text}");
    }
    assert_eq!((view("svg").matches("<script").count(), view("html").matches("<script").count()), (0, 1));
    let svg = view("svg");
    let mut reader = quick_xml::Reader::from_str(&svg);
    while reader.read_event().unwrap() != Event::Eof {}
    for row in csv::Reader::from_reader(view("csv").as_bytes()).records() {
        assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@']) && cell != "007"));
    }
    for format in ["csv", "json"] {
        folder.write("schedule", view(format));
        // `verify` cannot know who found the schedule.
        let expected = view("json").replace("  \"found_by\": \"search\",\n", "");
        assert_eq!(folder.run("verify plant.sch schedule --format json").ok().stdout, expected);
    }
}

#[test]
fn the_page_asks_for_nothing_from_outside() {
    let page = sample().run("verify plant.sch schedule.csv --format html").ok().stdout;
    let page = page.replace("xmlns=\"http://www.w3.org/2000/svg\"", "").replace("url(#", "");
    assert!(["http:", "https:", "src=", "href=", "url(", "@import"].iter().all(|mark| !page.contains(mark)));
}
