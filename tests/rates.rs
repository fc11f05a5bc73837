//! `@1/N` is one visit in `N` over the whole process. Each bound is over five standard deviations
//! wide.

use std::ops::RangeInclusive;

use testkit::Project;

#[test]
fn the_rate_holds_over_threads_forks_tasks_and_nesting() {
    let project = Project::new("rates", "stateless = true\ntags = ['s', 't']");
    project.file("src/main.rs", include_str!("fixtures/rates.rs"));
    project.cargo("build").tags("s@1/100,t@1/1000").clean();
    let expect = |scenario: &str, bounds: &[RangeInclusive<usize>]| {
        let output = project.program().args([scenario]).clean().stdout;
        let numbers: Vec<usize> = output
            .split(' ')
            .map(|word| word.parse().unwrap())
            .collect();
        assert_eq!(numbers.len(), bounds.len());
        let fit = bounds
            .iter()
            .zip(&numbers)
            .all(|(bound, number)| bound.contains(number));
        assert!(fit, "{scenario}: {numbers:?} is not in {bounds:?}");
    };
    expect("threads", &[410..=590, 47..=50, 1..=35, 0..=0]);
    expect("tasks", &[900..=1100, 900..=1100]);
    expect("nested", &[820..=1180, 0..=0, 9500..=10_500]);
    if !testkit::is_windows() {
        expect("forks", &[1..=1, 52..=150, 52..=150]);
    }
}
