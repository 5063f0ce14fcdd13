mod arrays;

use crate::translate::TargetSpec;

pub static TARGET: TargetSpec = TargetSpec {
    name: "r",
    title: "R",
    ..TargetSpec::PLAIN
};
