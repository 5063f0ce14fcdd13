use crate::translate::TargetSpec;

pub static TARGET: TargetSpec = TargetSpec {
    name: "python",
    title: "Python",
    ..TargetSpec::PLAIN
};
