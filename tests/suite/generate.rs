//! `gen`

use crate::support::Folder;

#[test]
fn a_seed_always_gives_the_same_plant() {
    let generate = |seed| Folder::new().run(&format!("gen --series S1 --seed {seed}")).ok().stdout;
    insta::assert_snapshot!(generate(3));
    assert_ne!(generate(3).split_once("machines").unwrap().1, generate(4).split_once("machines").unwrap().1);
}

#[test]
fn plants_follow_the_recipe() {
    let folder = Folder::new();
    for seed in 0..10 {
        folder.run(&format!("gen --series s3 --seed {seed} --max-machines-held 4 -o plant.sch")).ok();
        folder.run("check plant.sch").prints("8 products").prints("10 machines").prints("Triangle inequality  holds");
        let mut volume = 0.0_f64;
        for line in folder.read("plant.sch").lines() {
            match &line.split_whitespace().collect::<Vec<_>>()[..] {
                ["product", _, "volume", text] => volume = text.parse().unwrap(),
                ["tech", _, "rate", rate, "on", machines @ ..] => {
                    let rates = (volume / 2.0).min(1.0) - 0.006..=(volume / 2.0).max(1.0) + 0.006;
                    assert!(
                        (1.0..=15.0).contains(&volume) && rates.contains(&rate.parse().unwrap()) && machines.len() <= 4,
                        "{line}"
                    );
                }
                _ => {}
            }
        }
    }
    folder.run("gen --series S3 --no-triangle -o plant.sch").ok();
    folder.run("check plant.sch").prints("Triangle inequality  fails");
}

#[test]
fn senseless_parameters_are_refused() {
    for (options, message) in
        [("--products 0", "at least 1"), ("--products 99999999999", "the limit"), ("--max-volume nan", "--max-volume")]
    {
        Folder::new().run(&format!("gen {options}")).fails(2, message);
    }
}
