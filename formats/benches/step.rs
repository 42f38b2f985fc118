//! Reads generated STEP solids of two sizes. Equal throughput shows that time grows linearly.
//!
//! This is the hard case: every entity of these files is needed, and real ones are mostly passed over.

use criterion::{Criterion, Throughput};

#[allow(dead_code, reason = "the tests use more of it")]
#[path = "../tests/drawing/step/writer.rs"]
mod writer;

use writer::{Tip, Walls, rod_file};

/// Each pair of bends, with its legs, takes about this many bytes.
const BYTES_PER_PAIR: usize = 5900;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("step");
    for megabytes in [2, 20] {
        let turns = [60.0, -60.0].repeat(megabytes * 1_000_000 / BYTES_PER_PAIR);
        let text = rod_file(&turns, Walls::Seamed, Tip::Flat);
        group.throughput(Throughput::BytesDecimal(text.len() as u64));
        group.bench_function(format!("{megabytes} MB"), |bencher| {
            bencher.iter(|| bendplan_formats::drawing::read("wire.step", text.as_bytes()).unwrap());
        });
    }
    group.finish();
    criterion.final_summary();
}
