//! Writes and slack over time, of one run or of several on the same axes.

use super::{
    Figure, Timeline,
    axis::Axis,
    figure::{self, Content, Panel, PanelSize, Series, points},
    style::Style,
    timeline::{Bucket, coarser},
};
use crate::{Result, message::bad_input};

const SLACKS: [&str; 3] = ["root", "least of heavy intervals", "least of all (η)"];
const LEAST_OF_ALL: usize = 2;
/// A line that lies over another has at most so many points, or it would hide it.
const OVERLAID_BUCKETS: usize = 100;

fn mean(bucket: &Bucket) -> (f64, f64) {
    (bucket.last_step, bucket.writes / bucket.updates)
}

fn peak(bucket: &Bucket) -> (f64, f64) {
    (bucket.peak.step, bucket.peak.writes)
}

fn slack(buckets: &[Bucket], kind: usize) -> impl Iterator<Item = (f64, f64)> {
    buckets.iter().filter_map(move |bucket| Some((bucket.last_step, bucket.least[kind]?)))
}

/// What the peaks are. A row for several updates has only their mean.
fn worst(first: &Bucket) -> String {
    let per_row = first.updates / first.rows as f64;
    if per_row > 1.0 { format!("worst mean of {per_row:.0}") } else { "worst".to_owned() }
}

pub(crate) fn over_time(title: &str, timelines: &[Timeline]) -> Result<Figure> {
    figure::admit(1, timelines.len())?;
    if let Some(empty) = timelines.iter().find(|timeline| timeline.buckets.is_empty()) {
        return Err(bad_input!("{}: the run has no update to draw", empty.source));
    }
    let first = timelines.iter().map(|timeline| timeline.first_step).fold(f64::MAX, f64::min);
    let last =
        timelines.iter().flat_map(|timeline| timeline.buckets.last()).map(|last| last.last_step).fold(0.0, f64::max);
    let x = Axis::counting("update", (first - 1.0).max(0.0)..last + f64::from(first == last));

    let Plots { writes, drifts, slacks } =
        if let [timeline] = timelines { alone(timeline) } else { overlaid(timelines) };
    let y = Axis::fitting("writes per update", points(writes.iter().flat_map(|plot| &plot.series)).ys.into_iter());
    let slack_axis = Axis::from_zero("slack per unit of weight", points(&slacks.series).ys.into_iter());
    let drift_axis = Axis::fitting("root_slack / heavy_slack", points(&drifts.series).ys.into_iter());
    let mut panels = Vec::new();
    for (plot, y) in
        writes.into_iter().map(|plot| (plot, y.clone())).chain([(drifts, drift_axis), (slacks, slack_axis)])
    {
        if !plot.series.is_empty() {
            panels.push(Panel { title: plot.title, x: x.clone(), y, content: Content::Lines(plot.series) });
        }
    }
    Ok(Figure { title: title.to_owned(), panels, columns: 1, panel_size: PanelSize { width: 1000.0, height: 310.0 } })
}

/// A panel that has no axes yet.
struct Plot {
    title: String,
    series: Vec<Series>,
}

impl Plot {
    fn new(title: impl Into<String>, series: Vec<Series>) -> Self {
        Self { title: title.into(), series }
    }
}

struct Plots {
    writes: Vec<Plot>,
    drifts: Plot,
    slacks: Plot,
}

type Points = fn(&[Bucket]) -> Vec<(f64, f64)>;

fn alone(Timeline { buckets, .. }: &Timeline) -> Plots {
    let first = &buckets[0];
    let each = buckets[0].updates;
    let peaks = buckets.iter().filter(|_| first.rows > 1).map(peak);
    let peaks = Series::exact(&format!("writes: {} of each {each}", worst(first)), Style::plain(0), peaks);
    let smooth = coarser(buckets, if peaks.is_some() { buckets.len().div_ceil(OVERLAID_BUCKETS) } else { 1 });
    let each = smooth[0].updates;
    let name = if each > 1.0 { format!("writes: mean of each {each}") } else { "writes".to_owned() };
    let means = Series::exact(&name, Style::plain(peaks.iter().len()), smooth.iter().map(mean));
    let slacks = SLACKS.iter().enumerate().filter_map(|(kind, name)| {
        Series::exact(&format!("slack: {name}"), Style::plain(2 + kind), slack(buckets, kind))
    });
    Plots {
        writes: vec![Plot::new("Writes", peaks.into_iter().chain(means).collect())],
        // One run has room for both slacks, and its drift is the gap between them.
        drifts: Plot::new("", Vec::new()),
        slacks: Plot::new("Relative slack", slacks.collect()),
    }
}

fn overlaid(timelines: &[Timeline]) -> Plots {
    let coarse = |timeline: &Timeline| coarser(&timeline.buckets, timeline.buckets.len().div_ceil(OVERLAID_BUCKETS));
    let buckets: Vec<Vec<Bucket>> = timelines.iter().map(coarse).collect();
    let styles = Timeline::styles(timelines);
    let series = |points: Points| {
        let runs = timelines.iter().zip(&styles).zip(&buckets);
        runs.filter_map(|((timeline, &style), buckets)| Series::exact(&timeline.name, style, points(buckets))).collect()
    };
    let firsts = || buckets.iter().map(|buckets| &buckets[0]);
    let each = buckets[0][0].updates;
    let stretch = if firsts().all(|first| first.updates == each) { each.to_string() } else { "stretch".to_owned() };
    let means = series(|buckets| buckets.iter().map(mean).collect());
    let writes = if firsts().all(|first| first.updates == 1.0) {
        vec![Plot::new("Writes", means)]
    } else {
        let worst = if firsts().all(|first| first.updates == first.rows as f64) { "worst" } else { "worst row" };
        let peaks = series(|buckets| buckets.iter().map(peak).collect());
        vec![
            Plot::new(format!("Writes: mean of each {stretch}"), means),
            Plot::new(format!("Writes: {worst} of each {stretch}"), peaks),
        ]
    };
    let least = series(|buckets| slack(buckets, LEAST_OF_ALL).collect());
    let drifts =
        series(|buckets| buckets.iter().filter_map(|bucket| Some((bucket.last_step, bucket.drift?))).collect());
    let drifts = Plot::new("Drift: the root's relative slack over the least of heavy intervals", drifts);
    Plots { writes, drifts, slacks: Plot::new(format!("Relative slack: {}", SLACKS[LEAST_OF_ALL]), least) }
}
