//! The workloads that the criterion benchmarks and `cargo xtask` share.

pub mod fields;
mod ibp;
mod product;
mod table;
mod two_loops;
mod workload;

pub use ibp::Polygon;
pub use product::Product;
pub use two_loops::TwoLoops;
pub use workload::Workload;

use rks_field::WordField;

/// 2⁴¹·3²·5⁴·7·53 + 1, the prime of all benchmarks in one field.
pub fn field() -> WordField {
    WordField::new(4_589_086_656_430_080_001).expect("it is prime")
}

/// The most memory that this process has held, where the system tells.
pub fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        1024 * status
            .split_once("VmHWM:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()?,
    )
}
