use super::*;
#[test]
#[ignore]
fn tuning() {
    let work: f64 = std::env::var("STEPS").unwrap().parse().unwrap();
    let seeds: u64 = std::env::var("SEEDS").map_or(1, |s| s.parse().unwrap());
    let (mut sum, mut count) = (0.0, 0.0);
    let cpu = || {
        std::fs::read_to_string("/proc/thread-self/schedstat")
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
            / 1e9
    };
    let mut line = String::new();
    for item in std::env::var("PLANTS").unwrap().split_whitespace() {
        let (path, value) = item.split_once('=').unwrap();
        let plant = crate::Plant::load(path, &Default::default()).unwrap();
        let analysis = Analysis::new(&plant, if plant.preemptive { 2 } else { 1 });
        let (mut own, began) = (0.0, cpu());
        let mut last = None;
        for seed in (0..seeds).map(|s| s + tune!(SEED, 0.0) as u64) {
            let incumbent = Incumbent::new(&plant, Default::default());
            run(&analysis, &incumbent, Effort { work: work as u64, patience: u64::MAX, limit: Limit::default(), seed });
            last = incumbent.best();
            own += last.as_ref().map_or(99.0, |best| {
                100.0 * (best.figures()[plant.objective()] / value.parse::<f64>().unwrap().max(1e-9) - 1.0)
            }) / seeds as f64;
        }
        if std::env::var_os("FIG").is_some() {
            eprintln!("{path} {:?}", last.map(|b| (b.figures(), b.runs().len())));
        }
        line += &format!(" {own:6.2}({:.1}s)", (cpu() - began) / seeds as f64);
        sum += own;
        count += 1.0;
    }
    eprintln!("RESULT {:6.2} |{line}", sum / count);
}
