//! The page in a real browser, on a desktop and on a phone. One test, so that the browser starts once.

use serde_json::{Value, json};

use crate::support::Folder;
use crate::support::browser::Browser;
use crate::support::week::week;
use crate::views_crews;

const DESKTOP: u32 = 1280;
const PHONE: u32 = 390;

#[test]
fn a_planner_can_work_with_the_page() {
    let Some(browser) = Browser::start() else { return };
    let folder = week(300);
    let report = folder.run("verify plant.sch runs.csv -o plan.html -o - --format json").report().0;
    let late: Vec<&Value> = report["orders"].as_array().unwrap().iter().filter(|order| order["late"] != 0.0).collect();
    let worst = late.iter().max_by_key(|order| order["late"].as_f64().unwrap() as u64).unwrap();
    for width in [PHONE, DESKTOP] {
        browser.open(&folder.path("plan.html"), width);
        shows_all_late_orders_on_request(&browser, late.len());
        finds_an_order(&browser, worst);
        sorts_the_orders(&browser, worst);
        zooms(&browser);
        fits_the_screen(&browser, width);
        assert_eq!(browser.value("performance.getEntriesByType('resource')"), json!([]));
    }
    pans_by_dragging(&browser);
    prints_a_list_for_each_machine(&browser);
    shows_all_runs_of_an_order_across_a_clock_change(&browser);
    shows_all_steps_of_an_order_that_is_found_by_its_note(&browser);
    folds_the_night(&browser);
    assert_eq!(browser.complaints(), json!([]));
}

fn shows_all_late_orders_on_request(browser: &Browser, late: usize) {
    assert!(late > 4);
    assert_eq!(browser.texts("#facts .alert b"), [format!("{late} of 300 orders")]);
    assert_eq!(browser.texts("#late td.held-back-by").len(), 4);
    browser.click("#all-late");
    assert_eq!(browser.texts("#late td.held-back-by").len(), late);
}

fn finds_an_order(browser: &Browser, order: &Value) {
    let name = order["order"].as_str().unwrap();
    browser.type_into("#find", &name.to_lowercase());
    assert_eq!(browser.texts("#orders td.order"), [name]);
    assert!(browser.texts("#chart .run.lit").iter().all(|label| label == name));
    assert_eq!(browser.texts("#found .why"), [format!("Held back: {}.", order["held_back_by"].as_str().unwrap())]);
    let is_in_view = "$('.run.lit').getBoundingClientRect().left > $('.name').getBoundingClientRect().right \
                      && $('.run.lit').getBoundingClientRect().right < $('#chart').getBoundingClientRect().right";
    assert_eq!(browser.value(is_in_view), true);
    browser.click("#found button");
    assert_eq!((browser.texts("#orders td.order").len(), browser.texts(".lit").len()), (300, 0));

    browser.type_into("#find", "Tonic");
    let products = browser.texts("#orders td.product");
    assert!(products.len() > 1 && products.iter().all(|product| product == "Tonic"));
    assert_eq!(browser.texts("#order-count"), [format!("{} of 300", products.len())]);
    browser.click("#found button");
}

fn sorts_the_orders(browser: &Browser, worst: &Value) {
    browser.click("#orders th.late-by button");
    assert_eq!(browser.texts("#orders td.order")[0], worst["order"]);
    browser.click("#orders th.volume button");
    let volumes = || browser.texts("#orders td.volume").iter().map(|text| text.parse().unwrap()).collect::<Vec<u32>>();
    assert!(volumes().is_sorted());
    browser.click("#orders th.volume button");
    assert!(volumes().iter().rev().is_sorted());
}

/// Every run shows its name or is counted, and zooming brings more names and finer times.
fn zooms(browser: &Browser) {
    let named = || browser.number("new Set($$('.run span').map((label) => label.parentNode.dataset.run)).size");
    let counts_the_rest = || {
        let (note, rest) = (browser.texts("#unlabelled").concat(), 300.0 - named());
        if rest > 0.0 { note.contains(&format!(" {rest} of 300 runs")) } else { !note.contains("runs") }
    };
    browser.value("$('#zoom-fit').click()");
    let (width, before) = (browser.number("$('.lane .track').offsetWidth"), named());
    assert!(counts_the_rest());
    (0..4).for_each(|_| browser.click("#zoom-in"));
    assert!((browser.number("$('.lane .track').offsetWidth") / width - 16.0).abs() < 0.1);
    assert!(named() > before && counts_the_rest(), "{} named, from {before}", named());
    assert_eq!(browser.texts(".axis .date")[0], "Mon 4 Jan");
    assert!(browser.texts(".axis .tick").contains(&"12:00".into()));
}

fn fits_the_screen(browser: &Browser, width: u32) {
    browser.click(".list summary");
    assert!(browser.texts(".list td.order").len() > 30);
    assert!(browser.number("document.documentElement.scrollWidth") <= f64::from(width));
    let broken = "$$('td.order, td.product, h3, .name span').filter((name) => { \
                  const range = new Range(); range.selectNodeContents(name); \
                  return new Set([...range.getClientRects()].map((line) => line.top)).size > name.textContent.split(' ').length; \
                  }).map((name) => name.textContent)";
    assert_eq!(browser.value(broken), json!([]));
}

fn pans_by_dragging(browser: &Browser) {
    let (scrolled, names) = (browser.number("$('#chart').scrollLeft"), "$('.lane .name').getBoundingClientRect().left");
    let names_before = browser.number(names);
    browser.drag("#chart", -300);
    assert_eq!(browser.number("$('#chart').scrollLeft"), scrolled + 300.0);
    assert_eq!(browser.number(names), names_before);
    assert!(browser.texts(".lit").is_empty(), "a drag is no click");
}

fn prints_a_list_for_each_machine(browser: &Browser) {
    // The dialogue would wait for a person.
    browser.value("void (window.print = () => {})");
    browser.click(".list button.print");
    let one = browser.printed_sheets();
    browser.click("#lists .bar button.print");
    assert!((1.0..=2.0).contains(&one) && (6.0..=12.0).contains(&browser.printed_sheets()), "{one}");
}

fn shows_all_runs_of_an_order_across_a_clock_change(browser: &Browser) {
    let folder = Folder::with_plant(
        "time h\nstart 2027-10-31 00:00\nzone Europe/Berlin\nmachines A B\nproduct P\n tech rate 1 on A or B\n\
         order First P volume 7 due 9\norder Other P volume 2\n",
    );
    folder.write("runs.csv", "order,technology,start,end\nFirst,P.A,0,4\nOther,P.B,0,2\nFirst,P.B,3,6\n");
    folder.run("verify plant.sch runs.csv -o plan.html").ok();
    browser.open(&folder.path("plan.html"), DESKTOP);
    let hours: Vec<String> = browser.texts(".axis .tick").into_iter().filter(|tick| tick.ends_with(":00")).collect();
    assert_eq!(hours[..6], ["00:00", "01:00", "02:00", "02:00", "03:00", "04:00"]);
    browser.click("#chart .run");
    let runs = [
        "Run 1 of 2: Sun 31 Oct 00:00 to 03:00, volume 4 on A",
        "Run 2 of 2: Sun 31 Oct 02:00 CET to 05:00, volume 3 on B",
    ];
    assert_eq!(browser.texts(".found-run"), runs);
    assert_eq!(browser.texts(".run.lit"), ["First", "First"]);
}

fn shows_all_steps_of_an_order_that_is_found_by_its_note(browser: &Browser) {
    let folder = Folder::with_plant(views_crews::PLANT);
    folder.write("runs.csv", views_crews::RUNS);
    folder.run("verify plant.sch runs.csv -o plan.html").ok();
    browser.open(&folder.path("plan.html"), DESKTOP);
    browser.type_into("#find", "ahl");
    let runs = [
        "Run 1 of 3: Mix, Mon 8 Mar 06:00 to 08:00, volume 10 on Mixer",
        "Run 2 of 3: Fill, Mon 8 Mar 09:00 to 12:20, volume 10 on L1",
        "Run 3 of 3: Pack, Mon 8 Mar 12:20 to 14:20, volume 10, needs Packers",
    ];
    assert_eq!(browser.texts(".found-run"), runs);
    browser.click("#found button");
}

/// The night has 8 hours, and the first run 2.
fn folds_the_night(browser: &Browser) {
    let night_in_runs =
        || browser.number("parseFloat($('.lane .stop').style.width) / parseFloat($('.run').style.width)");
    let folded = night_in_runs();
    assert!(folded < 0.2 && !browser.texts(".axis .tick").contains(&"02:00".into()));
    browser.click("#fold");
    assert!((night_in_runs() - 4.0).abs() < 1e-3, "{}", night_in_runs());
    browser.click("#fold");
    assert!((night_in_runs() - folded).abs() < 1e-3);
}
