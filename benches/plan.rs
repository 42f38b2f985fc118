//! Times every row of `fixtures/parts/expected.tsv`, from the part file to its XML.

use std::path::Path;
use std::time::Duration;

use bendplan::{Planner, Settings, Status};
use criterion::{BenchmarkId, Criterion, SamplingMode};

const EXPECTED: &str = include_str!("../fixtures/parts/expected.tsv");

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    plan_expected_rows(&mut criterion);
    criterion.final_summary();
}

fn plan_expected_rows(criterion: &mut Criterion) {
    let parts = Path::new(env!("CARGO_MANIFEST_DIR")).join("fixtures/parts");
    let mut group = criterion.benchmark_group("plan");
    group.sampling_mode(SamplingMode::Flat);
    for row in EXPECTED.lines().skip(1) {
        let mut cells = row.split('\t');
        let (part, machine) = cells.next().zip(cells.next()).expect("a row has a part and a machine");
        let path = parts.join(format!("{part}.json"));
        let mut settings = Settings::default();
        settings.machine = Some(machine.to_owned());
        // The planner keeps its machine loaded between parts, as it does in a watched folder.
        let planner = Planner::new(settings).expect("the settings are in range");
        group.bench_function(BenchmarkId::new(part, machine), |bencher| {
            bencher.iter(|| {
                let plan = planner.plan(&path);
                assert_eq!(plan.status(), Status::Ok, "a refusal is no measure of planning");
                plan.to_xml()
            });
        });
    }
    group.finish();
}
