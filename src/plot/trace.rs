//! Writes and slack over time, of one run or of several on the same axes.

use super::{
    Course, Figure,
    axis::Axis,
    course::{Bucket, coarser},
    figure::{self, Content, Panel, Series, points},
    style::Style,
};
use crate::{Result, message::bad_input};

const SLACKS: [&str; 3] = ["root", "least of heavy intervals", "least of all (η)"];
/// A line that lies over another has at most so many points, or it would hide it.
const OVERLAID_BUCKETS: usize = 100;

fn mean(bucket: &Bucket) -> (f64, f64) {
    (bucket.last_step, bucket.writes / bucket.updates)
}

fn peak(bucket: &Bucket) -> (f64, f64) {
    (bucket.peak.1, bucket.peak.0)
}

fn slack(buckets: &[Bucket], kind: usize) -> impl Iterator<Item = (f64, f64)> {
    buckets.iter().filter_map(move |bucket| Some((bucket.last_step, bucket.least[kind]?)))
}

/// What the peaks are. A row for several updates has only their mean.
fn worst(first: &Bucket) -> String {
    let per_row = first.updates / first.rows as f64;
    if per_row > 1.0 { format!("worst mean of {per_row:.0}") } else { "worst".to_owned() }
}

pub(crate) fn over_time(title: &str, courses: &[Course]) -> Result<Figure> {
    figure::admit(1, courses.len())?;
    if let Some(empty) = courses.iter().find(|course| course.buckets.is_empty()) {
        return Err(bad_input!("{}: the run has no update to draw", empty.source));
    }
    let first = courses.iter().map(|course| course.first_step).fold(f64::MAX, f64::min);
    let last = courses.iter().flat_map(|course| course.buckets.last()).map(|last| last.last_step).fold(0.0, f64::max);
    let x = Axis::counting("update", (first - 1.0).max(0.0)..last + f64::from(first == last));

    let (writes, slacks) = if let [course] = courses { alone(course) } else { overlaid(courses) };
    let y = Axis::fitting("writes per update", points(writes.iter().flat_map(|(_, series)| series)).1.into_iter());
    let slack_axis = Axis::from_zero("slack per unit of weight", points(&slacks.1).1.into_iter());
    let panels = writes.into_iter().map(|panel| (panel, y.clone())).chain([(slacks, slack_axis)]);
    let panels = panels.filter(|((_, series), _)| !series.is_empty());
    let panels = panels.map(|((title, series), y)| Panel { title, x: x.clone(), y, content: Content::Lines(series) });
    Ok(Figure { title: title.to_owned(), panels: panels.collect(), columns: 1, panel_size: (1000.0, 310.0) })
}

type Titled = (String, Vec<Series>);
type Points = fn(&[Bucket]) -> Vec<(f64, f64)>;

fn alone(Course { buckets, .. }: &Course) -> (Vec<Titled>, Titled) {
    let (first, each) = (&buckets[0], buckets[0].updates);
    let peaks = buckets.iter().filter(|_| first.rows > 1).map(peak);
    let peaks = Series::exact(&format!("writes: {} of each {each}", worst(first)), Style::plain(0), peaks);
    let smooth = coarser(buckets, if peaks.is_some() { buckets.len().div_ceil(OVERLAID_BUCKETS) } else { 1 });
    let each = smooth[0].updates;
    let name = if each > 1.0 { format!("writes: mean of each {each}") } else { "writes".to_owned() };
    let means = Series::exact(&name, Style::plain(peaks.iter().len()), smooth.iter().map(mean));
    let slacks = SLACKS.iter().enumerate().filter_map(|(kind, name)| {
        Series::exact(&format!("slack: {name}"), Style::plain(2 + kind), slack(buckets, kind))
    });
    (
        vec![("Writes".to_owned(), peaks.into_iter().chain(means).collect())],
        ("Relative slack".to_owned(), slacks.collect()),
    )
}

fn overlaid(courses: &[Course]) -> (Vec<Titled>, Titled) {
    let coarse = |course: &Course| coarser(&course.buckets, course.buckets.len().div_ceil(OVERLAID_BUCKETS));
    let (buckets, styles): (Vec<Vec<Bucket>>, _) = (courses.iter().map(coarse).collect(), Course::styles(courses));
    let series = |points: Points| {
        let runs = courses.iter().zip(&styles).zip(&buckets);
        runs.filter_map(|((course, &style), buckets)| Series::exact(&course.name, style, points(buckets))).collect()
    };
    let firsts = || buckets.iter().map(|buckets| &buckets[0]);
    let each = buckets[0][0].updates;
    let stretch = if firsts().all(|first| first.updates == each) { each.to_string() } else { "stretch".to_owned() };
    let means = series(|buckets| buckets.iter().map(mean).collect());
    let writes = if firsts().all(|first| first.updates == 1.0) {
        vec![("Writes".to_owned(), means)]
    } else {
        let worst = if firsts().all(|first| first.updates == first.rows as f64) { "worst" } else { "worst row" };
        let peaks = series(|buckets| buckets.iter().map(peak).collect());
        vec![(format!("Writes: mean of each {stretch}"), means), (format!("Writes: {worst} of each {stretch}"), peaks)]
    };
    (writes, (format!("Relative slack: {}", SLACKS[2]), series(|buckets| slack(buckets, 2).collect())))
}
