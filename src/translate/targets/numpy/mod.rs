mod arrays;

use crate::translate::TargetSpec;

pub static TARGET: TargetSpec = TargetSpec {
    name: "numpy",
    title: "NumPy",
    ..TargetSpec::PLAIN
};
