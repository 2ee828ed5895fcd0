//! Cells as programs other than Excel store them, and what ERP systems call a workbook.

use std::io::{Cursor, Write};

use crate::support::{Folder, Outcome, SCHEDGEN};

const PLANT: &str = "time h\nstart 2027-01-04 06:00\nmachines L1\nproduct Cola\ntech rate 10 on L1\n";
/// The styles of every workbook here, from 1 on.
const FORMATS: [&str; 4] = ["yyyy-mm-dd", "yyyy-mm-dd h:mm", "0\" min\"", "0\" kg/min\""];
const JANUARY_5: f64 = 46_392.0;

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn relationship(kind: &str, target: &str) -> String {
    let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
    format!(r#"<Relationships><Relationship Id="r1" Type="{kind}" Target="{target}"/></Relationships>"#)
}

/// One sheet. A cell is text, or the XML behind `<c `. `more` stands among the workbook's sheets.
fn xlsx(rows: &[&[&str]], more: &str) -> Vec<u8> {
    let cell = |cell: &&str| match cell.split_once('>') {
        Some((attributes, value)) => format!("<c {attributes}><v>{value}</v></c>"),
        None => format!(r#"<c t="inlineStr"><is><t>{cell}</t></is></c>"#),
    };
    let rows: String =
        rows.iter().map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>())).collect();
    let formats: String =
        (164..).zip(FORMATS).map(|(id, code)| format!("<numFmt numFmtId='{id}' formatCode='{code}'/>")).collect();
    let styles = [0, 164, 165, 166, 167].map(|id| format!("<xf numFmtId='{id}'/>")).concat();
    archive(&[
        ("_rels/.rels", relationship("officeDocument", "xl/workbook.xml").as_bytes()),
        (
            "xl/workbook.xml",
            format!(r#"<workbook><sheets><sheet name="a" r:id="r1"/>{more}</sheets></workbook>"#).as_bytes(),
        ),
        ("xl/_rels/workbook.xml.rels", relationship("worksheet", "a.xml").as_bytes()),
        (
            "xl/styles.xml",
            format!("<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>").as_bytes(),
        ),
        ("xl/a.xml", format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").as_bytes()),
    ])
}

/// One sheet. A cell is text, or its attributes, `>` and the text that it shows.
fn ods(rows: &[&[&str]]) -> Vec<u8> {
    let cell = |cell: &&str| {
        let (attributes, text) = cell.split_once('>').unwrap_or(("office:value-type='string'", cell));
        format!("<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>")
    };
    let row =
        |row: &&[&str]| format!("<table:table-row>{}</table:table-row>", row.iter().map(cell).collect::<String>());
    let rows: String = rows.iter().map(row).collect();
    let content = format!("<office:spreadsheet><table:table table:name='a'>{rows}</table:table></office:spreadsheet>");
    archive(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[derive(Clone, Copy)]
enum Binary {
    Text(&'static str),
    /// With its style.
    Number(f64, u16),
    FailedFormula,
}

fn xlsb(rows: &[&[Binary]]) -> Vec<u8> {
    let record = |kind: u16, data: &[&[u8]]| {
        let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 128, (kind >> 7) as u8] };
        [kind, vec![data.concat().len() as u8], data.concat()].concat()
    };
    let word = |number: usize| (number as u32).to_le_bytes();
    let text = |text: &str| word(text.len()).into_iter().chain(text.bytes().flat_map(|c| [c, 0])).collect::<Vec<_>>();
    let book = [record(0x9c, &[&[0; 8], &text("r1"), &text("a")]), record(0x90, &[]), record(0x84, &[])].concat();
    let mut styles = record(0x267, &[&word(FORMATS.len())]);
    styles.extend((164..).zip(FORMATS).flat_map(|(id, code)| record(0x2c, &[&[id, 0], &text(code)])));
    styles.extend(record(0x269, &[&word(5)]));
    styles.extend([0, 164, 165, 166, 167].into_iter().flat_map(|id| record(0x2f, &[&[0, 0, id, 0], &[0; 12]])));
    let mut sheet = [record(0x94, &[&[0; 16]]), record(0x91, &[])].concat();
    for (number, row) in rows.iter().enumerate() {
        sheet.extend(record(0, &[&word(number), &[0; 13]]));
        sheet.extend(row.iter().enumerate().flat_map(|(column, cell)| match *cell {
            Binary::Text(own) => record(6, &[&word(column), &word(0), &text(own)]),
            Binary::Number(value, style) => record(5, &[&word(column), &word(style.into()), &value.to_le_bytes()]),
            Binary::FailedFormula => record(11, &[&word(column), &word(0), &[0x17; 11]]),
        }));
    }
    sheet.extend(record(0x92, &[]));
    archive(&[
        ("xl/workbook.bin", &book),
        ("xl/_rels/workbook.bin.rels", relationship("worksheet", "worksheets/a.bin").as_bytes()),
        ("xl/styles.bin", &styles),
        ("xl/worksheets/a.bin", &sheet),
    ])
}

fn xls(rows: &[&[Binary]]) -> Vec<u8> {
    let half = |number: usize| (number as u16).to_le_bytes();
    let record = |kind, data: &[&[u8]]| [&half(kind)[..], &half(data.concat().len()), &data.concat()].concat();
    let text = |text: &str| [&half(text.len())[..], &[0], text.as_bytes()].concat();
    let mut stream = record(0x809, &[&[0, 6, 5, 0], &[0; 12]]);
    stream.extend((164..).zip(FORMATS).flat_map(|(id, code)| record(0x41e, &[&half(id), &text(code)])));
    stream.extend([0, 164, 165, 166, 167].into_iter().flat_map(|id| record(0xe0, &[&[0, 0, id, 0], &[0; 16]])));
    stream.extend(record(0x85, &[&half(stream.len() + 17), &[0, 0, 0, 0, 1, 0, b'a']]));
    stream.extend([record(0x0a, &[]), record(0x809, &[&[0, 6, 16, 0], &[0; 12]])].concat());
    for (row, cells) in rows.iter().enumerate() {
        stream.extend(cells.iter().enumerate().flat_map(|(column, cell)| match *cell {
            Binary::Text(own) => record(0x204, &[&half(row), &half(column), &half(0), &text(own)]),
            Binary::Number(value, style) => {
                record(0x203, &[&half(row), &half(column), &half(style.into()), &value.to_le_bytes()])
            }
            Binary::FailedFormula => record(0x205, &[&half(row), &half(column), &half(0), &[0x17, 1]]),
        }));
    }
    stream.extend(record(0x0a, &[]));
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

/// Converts a small plant that takes a table from `content`.
fn with_table(kind: &str, content: impl AsRef<[u8]>) -> Outcome {
    let order = if kind == "orders" { "" } else { "order A Cola volume 1" };
    let folder = Folder::with_plant(&format!("{PLANT}{order}\ntable {kind} \"export.xls\""));
    folder.write("export.xls", content);
    folder.run("convert plant.sch")
}

#[test]
fn midnight_ends_a_day_only_where_no_time_is_shown() {
    for (shows_time, end) in [(false, "to 2027-01-07 00:00"), (true, "to 2027-01-06 00:00")] {
        let (header, style) = (["machine", "from", "to"], 1 + u16::from(shows_time));
        let binary = [Binary::Text("L1"), Binary::Text("2027-01-05"), Binary::Number(JANUARY_5 + 1.0, style)];
        let binary = [&header.map(Binary::Text)[..], &binary];
        let shown = if shows_time { "6.1.27 00:00" } else { "6.1.27" };
        let open = |value| format!("office:value-type='date' office:date-value='{value}'>{shown}");
        let files = [
            xlsx(&[&header, &["L1", "2027-01-05", &format!("s='{style}'>46393")]], ""),
            xlsx(&[&header, &["L1", "2027-01-05", &format!("s='{style}' t='d'>2027-01-06T00:00:00.000")]], ""),
            xlsx(&[&header, &["L1", "2027-01-05", &format!("s='{style}' t='d'>2027-01-06")]], ""),
            ods(&[&header, &["L1", "2027-01-05", &open("2027-01-06")]]),
            ods(&[&header, &["L1", "2027-01-05", &open("2027-01-06T00:00:00")]]),
            xls(&binary),
            xlsb(&binary),
        ];
        files.into_iter().for_each(|file| _ = with_table("downtime", file).prints(end));
    }
}

#[test]
fn a_time_that_the_format_hides_counts() {
    with_table("orders", xlsx(&[&["product", "volume", "due"], &["Cola", "1", "s='1'>46392.25"]], ""))
        .prints("due 2027-01-05 06:00");
}

#[test]
fn durations_are_read_however_they_are_stored() {
    let header = ["machine", "available"];
    let binary = [&header.map(Binary::Text)[..], &[Binary::Text("L1"), Binary::Number(90.0, 3)]];
    let shown_in_minutes = [
        xlsx(&[&header, &["L1", "s='3'>90"]], ""),
        ods(&[&header, &["L1", "office:value-type='float' office:value='90'>90 min"]]),
        xls(&binary),
        xlsb(&binary),
    ];
    shown_in_minutes.into_iter().for_each(|file| _ = with_table("machines", file).prints("2027-01-04 07:30"));

    let header = ["from", "to", "time"];
    let open =
        |value| ods(&[&header, &["clean", "Cola", &format!("office:value-type='time' office:time-value='{value}'>")]]);
    let strict = |value| xlsx(&[&header, &["clean", "Cola", &format!("t='d'>{value}")]], "");
    for (file, hours) in [
        (strict("PT1H30M"), "1.5"),
        (strict("02:15:00"), "2.25"),
        (strict("1899-12-30T03:30:00"), "3.5"),
        (open("P1DT2H"), "26"),
    ] {
        with_table("changeovers", file).prints(&format!(" {hours}\n"));
    }
}

#[test]
fn a_rate_is_per_the_time_that_its_cell_shows() {
    let folder = Folder::with_plant("time h\ntable rates \"rates.xlsx\"\norder A Cola volume 1");
    folder.write("rates.xlsx", xlsx(&[&["product", "machine", "rate"], &["Cola", "L1", "s='4'>2"]], ""));
    folder.run("convert plant.sch").prints("rate 120 on L1");
}

#[test]
fn a_shown_unit_is_a_caution_in_a_plant_that_has_none() {
    let folder = Folder::with_plant("machines L1\nproduct P volume 1\ntech rate 1 on L1\ntable machines \"m.xlsx\"");
    folder.write("m.xlsx", xlsx(&[&["machine", "available"], &["L1", "s='3'>90"]], ""));
    folder.run("solve plant.sch --format json").prints("this cell shows a unit").prints("\"makespan\": 91");
}

#[test]
fn a_serial_number_counts_from_the_workbooks_epoch() {
    let rows: [&[&str]; 3] = [
        &["order", "product", "volume", "due"],
        &["A", "Cola", "1", "s='0'>44930"],
        &["B", "Cola", "1", "s='0'>20270107"],
    ];
    let outcome = with_table("orders", xlsx(&rows, "<workbookPr date1904='1'/>"));
    outcome.prints("A Cola volume 1 due 2027-01-06 00:00").prints("B Cola volume 1 due 2027-01-08 00:00");
}

#[test]
fn an_error_value_matters_only_in_a_column_that_is_used() {
    let spill = "t=\"e\">#SPILL!";
    with_table("orders", xlsx(&[&["product", "volume", "remark"], &["Cola", "7", spill]], "")).prints("volume 7");
    let header = ["product", "volume", "order"];
    let binary =
        [&header.map(Binary::Text)[..], &[Binary::Text("Cola"), Binary::Number(7.0, 0), Binary::FailedFormula]];
    let files = [
        xlsx(&[&header, &["Cola", "7", spill]], ""),
        ods(&[&header, &["Cola", "7", "office:value-type='string' calcext:value-type='error'>#WERT!"]]),
        xls(&binary),
        xlsb(&binary),
        "product,volume,order\nCola,7,Err:502".into(),
    ];
    files.into_iter().for_each(|file| _ = with_table("orders", file).fails(2, "this cell holds the error"));
}

#[test]
fn a_module_of_macros_is_no_sheet() {
    let module = r#"<sheet name="Module1" state="veryHidden" r:id=""/>"#;
    with_table("orders", xlsx(&[&["product", "volume"], &["Cola", "7"]], module)).prints("volume 7");
}

#[test]
fn a_point_before_three_digits_is_ambiguous_in_exports() {
    let list =
        |volume| format!("List 1\n---------\n|Material|Quantity|\n|--------+---|\n|Cola    |  {volume} |\n---------\n");
    let files = [
        "product\tvolume\nCola\t1.200".into(),
        list("1.200").into(),
        xlsx(&[&["product", "volume"], &["Cola", "1.200"]], ""),
    ];
    files.into_iter().for_each(|file| _ = with_table("orders", file).fails(2, "`1.200` is ambiguous"));
    with_table("orders", list("1.200,5")).prints("volume 1200.5");
    with_table("orders", "product\tvolume\nCola\t1.125\nCola\t2.5").prints("volume 1.125");
    with_table("orders", "product,volume\nCola,1.125").prints("volume 1.125");
    with_table("orders", xlsx(&[&["product", "volume"], &["Cola", "s='0'>1.125"]], "")).prints("volume 1.125");
}

#[test]
fn markup_that_is_called_a_workbook_is_named() {
    for (content, format) in [
        ("<!DOCTYPE html>\n<HTML><body><table></table>", "a web page (HTML)"),
        (
            "<?xml version='1.0'?><Workbook xmlns='urn:schemas-microsoft-com:office:spreadsheet'><Table/>",
            "XML Spreadsheet 2003",
        ),
        ("MIME-Version: 1.0\nContent-Type: multipart/related;", "MHTML"),
    ] {
        with_table("orders", content).fails(2, format).says("save it as .xlsx or CSV");
    }
}

#[test]
fn the_last_day_of_9999_is_no_end() {
    let rest = "machines L2\ntech rate 99 on L2\norder A Cola volume 20 due 9999-12-31 deadline 31.12.9999 23:59\n\
                down L2 from 2027-01-04 to 9999-12-31";
    let folder = Folder::with_plant(&format!("{PLANT}{rest}"));
    let text = folder.run("convert plant.sch").prints("A Cola volume 20\n").prints("to 9999-12-31").stdout;
    folder.run("convert plant.sch -o plant.xlsx").ok();
    assert_eq!(folder.run("convert plant.xlsx").ok().stdout, text);
    folder.run("solve plant.sch --format csv -o - -o plan.html -o plan.xlsx").prints(",0,2,20,L1,");
    folder.write("plant.sch", format!("{PLANT}{rest}\ndown L1 from 2027-01-04 to 9999-12-31"));
    folder.run("solve plant.sch").prints("This plan never ends");
}

#[test]
fn a_time_that_the_clock_skips_is_the_moment_of_the_change() {
    let plant = |stop| {
        Folder::with_plant(&format!(
            "time h\nstart 2027-03-28 00:00\nzone Europe/Paris\nmachines M\nproduct P volume 2.25\ntech rate 1 on M\n{stop}"
        ))
    };
    plant("down M from 2027-03-28 02:40 to 2027-03-28 03:30").run("solve plant.sch --format csv").prints(",0,2.75,");
    plant("shifts M: sun 00:00-02:30, 04:00-08:00").run("solve plant.sch --format csv").prints(",0,3.25,");
}

#[test]
fn a_zone_is_known_by_its_windows_name_and_without_the_systems_data() {
    let folder = Folder::with_plant(&format!("{PLANT}order A Cola volume 1\nzone Central Standard Time (Mexico)"));
    // A database that holds only another zone.
    let header = [&b"TZif"[..], &[0; 32], &[0, 0, 0, 1, 0, 0, 0, 4], &[0; 6], b"UTC\0"].concat();
    folder.write("zones/Nowhere", header);
    Outcome::of(folder.command(SCHEDGEN, "convert plant.sch").env("TZDIR", folder.path("zones")))
        .prints("zone America/Mexico_City");
    folder.write("plant.sch", format!("{PLANT}zone (UTC+01:00) Amsterdam, Berlin"));
    folder.run("check plant.sch").fails(2, "did you mean `Europe/Amsterdam`");
}
