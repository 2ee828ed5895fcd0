//! What each method sees that the others do not.

use super::{WORK, improved};
use crate::bound::method::Bracket;
use crate::bound::quick;
use crate::limit::Limit;
use crate::plant::{Figures, Objective, Plant};
use crate::problem::Problem;

fn quick_for(text: &str) -> Figures {
    quick(&Problem::new(&Plant::parse(text).unwrap(), 1), Limit::default())
}

fn improved_for(text: &str, objective: Objective, known: f64) -> f64 {
    let plant = Plant::parse(text).unwrap();
    let problem = Problem::new(&plant, 1);
    let bounds = quick(&problem, Limit::default());
    improved(&problem, objective, Bracket { bound: bounds[objective], known }, 2.0 * bounds.makespan, 50 * WORK)
}

/// Families of three products, with free changeovers within each and 10 between them.
fn families(count: usize, machines: &str) -> String {
    let product = |index: usize| format!("product P{index} volume 2\n tech rate 1 on {machines}\n");
    let family = |index: usize| {
        let [a, b, c] = [0, 1, 2].map(|member| 3 * index + member);
        format!("family F{index} = P{a} P{b} P{c}\nsetup *: F{index} -> F{index} 0\n")
    };
    let (products, families): (String, String) =
        ((0..3 * count).map(product).collect(), (0..count).map(family).collect());
    format!("machines {}\n{products}setup *: * -> * 10\n{families}", machines.replace(" or", ""))
}

#[test]
fn huge_numbers_that_cancel_leave_no_noise_to_round_up() {
    let products: String = (0..4).map(|index| format!("product P{index} volume 1\n tech rate 1 on M\n")).collect();
    let never = format!("machines M\n{products}setup M: * -> * 0.1\nsetup M: * -> P0 999999999\n");
    assert_eq!(improved_for(&never, Objective::Setups, 0.35), 0.3);
    assert_eq!(improved_for(&never, Objective::Makespan, 4.35), 4.3);
    let unix = "machines M\nproduct A volume 2.2 release 1800000000 due 1800000002\n tech rate 1 on M\n\
                product B volume 0.27 release 1800000000 due 1800000004\n tech rate 1 on M\n";
    assert_eq!(improved_for(unix, Objective::Lateness, 0.25), 0.2);
}

#[test]
fn cuts_see_the_changeovers_between_families() {
    assert_eq!(improved_for(&families(4, "A"), Objective::Setups, 50.0), 30.0);
    let makespan = improved_for(&format!("preemptive yes\n{}", families(4, "A")), Objective::Makespan, 70.0);
    assert!((53.5..=54.0 + 1e-9).contains(&makespan), "{makespan}");
}

#[test]
fn walks_see_that_a_changeover_cannot_be_shared_out() {
    // One of the two lines changes over once, and makes at least two products.
    assert_eq!(improved_for(&format!("split no\n{}", families(3, "A or B")), Objective::Makespan, 22.0), 20.0);
}

#[test]
fn windows_see_that_jobs_block_each_other() {
    let job = |name: &str, length: u32| {
        format!(
            "product {name}1 volume {length}\n tech rate 1 on A\nproduct {name}2 volume {length} after {name}1\n tech rate 1 on B\n"
        )
    };
    // A flow shop with the same times on both machines takes their sum and the longest once more.
    let text = format!("machines A B\n{}{}{}", job("X", 2), job("Y", 3), job("Z", 7));
    assert_eq!(improved_for(&text, Objective::Makespan, 24.0), 19.0);
}

#[test]
fn routes_see_the_changeovers_that_make_orders_late() {
    // Each has a free way in, but a sequence leaves A only once.
    let product = |name: &str| format!("product {name} volume 1 due 0\n tech rate 1 on M\n");
    let text = format!(
        "machines M\n{}setup M: * -> * 5\nsetup M: A -> * 0\nsetup M: B -> A 0\n",
        ["A", "B", "C", "D"].map(product).concat()
    );
    assert!(quick_for(&text).lateness < 14.0);
    assert_eq!(improved_for(&text, Objective::Lateness, 20.0), 1.0 + 2.0 + 3.0 + 9.0);
}

#[test]
fn due_sets_see_that_each_product_is_set_up_for_the_first_date() {
    // The orders that are due at 5 take 3, and 3 more for two changeovers. The later ones are much longer.
    let product = |name: &str| {
        format!(
            "product {name}\n tech rate 1 on M\norder {name}1 {name} volume 1 due 5\norder {name}2 {name} volume 99 due 999\n"
        )
    };
    let text = format!("preemptive yes\nmachines M\n{}setup M: * -> * 1.5\n", ["A", "B", "C"].map(product).concat());
    assert!((improved_for(&text, Objective::Lateness, 2.0) - 1.0).abs() < 1e-9);
}

/// Each is a product with one order, which takes so long and needs so many of 5 units.
fn tasks(tasks: &[(u32, u32)]) -> String {
    let task = |(index, (time, units))| format!("product P{index} volume 1\n tech takes {time} needs {units} Staff\n");
    format!("resource Staff 5\n{}", tasks.iter().copied().enumerate().map(task).collect::<String>())
}

#[test]
fn resources_count_their_work_and_what_cannot_overlap() {
    assert_eq!(quick_for(&tasks(&[(3, 1); 10])).makespan, 6.0);
    assert_eq!(quick_for(&tasks(&[(4, 4), (4, 5), (7, 2), (1, 1)])).makespan, 15.0);
    // The sure parts of two runs leave no room for the third.
    assert_eq!(improved_for(&tasks(&[(4, 2); 3]), Objective::Makespan, 9.0), 8.0);
}

#[test]
fn a_crew_does_one_setup_at_a_time() {
    let product = |name: &str| format!("product {name} volume 1\n tech takes 1 on M{}\n", &name[..1]);
    let products = ["A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4"].map(product).concat();
    let text = format!("machines MA MB\nresource Fitters 1\n{products}setup *: * -> * 10\nsetup * needs Fitters\n");
    assert_eq!(quick_for(&text).makespan, 60.0);
}

#[test]
fn what_the_stock_cannot_cover_waits_for_the_receipt() {
    let orders: String = (0..3).map(|index| format!("order O{index} P volume 2 due 6\n")).collect();
    let bounds = quick_for(&format!(
        "machines M\nstock Sugar 2\nreceipt Sugar 4 at 10\nproduct P\n uses Sugar 1\n tech takes 2 on M\n{orders}"
    ));
    assert_eq!((bounds.makespan, bounds.lateness), (14.0, 12.0));
}
