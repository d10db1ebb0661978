//! The groups' geometric means as a bar chart in SVG.

use crate::engines::PAWL;
use crate::report::{Group, Row, Summary, groups};
use crate::table::figure;

const WIDTH: usize = 720;
const LINE_HEIGHT: usize = 20;
const BARS_LEFT: f64 = 120.0;
const LONGEST_BAR: f64 = 440.0;
/// A bar stops at this ratio, so that one slow engine does not flatten the others.
const LARGEST_RATIO: f64 = 12.0;

/// A chart that grows downwards, a line at a time.
#[derive(Default)]
struct Chart {
    elements: String,
    baseline: usize,
}

impl Chart {
    fn text(&mut self, x: f64, attributes: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;");
        let y = self.baseline;
        self.elements += &format!("<text x=\"{x:.0}\" y=\"{y}\"{attributes}>{text}</text>\n");
    }

    fn heading(&mut self, text: &str) {
        self.baseline += LINE_HEIGHT * 3 / 2;
        self.text(16.0, r#" font-weight="bold""#, text);
    }

    fn bar(&mut self, engine: &str, summary: &Summary, workloads: usize) {
        self.baseline += LINE_HEIGHT;
        let length = summary.geometric_mean.min(LARGEST_RATIO) / LARGEST_RATIO * LONGEST_BAR;
        let fill = if engine == PAWL.name { "#d9480f" } else { "#adb5bd" };
        let top = self.baseline - 12;
        self.text(BARS_LEFT - 8.0, r#" text-anchor="end""#, engine);
        self.elements += &format!(
            "<rect x=\"{BARS_LEFT}\" y=\"{top}\" width=\"{length:.1}\" height=\"15\" fill=\"{fill}\"/>\n"
        );
        let mut label = figure(summary.geometric_mean);
        if summary.geometric_mean > LARGEST_RATIO {
            label.insert_str(0, "… ");
        }
        if summary.ran < workloads {
            label += &format!(" (runs {} of {workloads})", summary.ran);
        }
        self.text(BARS_LEFT + length + 6.0, "", &label);
    }

    fn group(&mut self, group: &Group<'_>, engines: &[&str]) {
        self.heading(&format!("{}: {} workloads", group.name, group.rows.len()));
        let mut bars: Vec<_> =
            engines.iter().filter_map(|&engine| Some((engine, group.summary(engine)?))).collect();
        bars.sort_by(|(_, a), (_, b)| a.geometric_mean.total_cmp(&b.geometric_mean));
        for (engine, summary) in bars {
            self.bar(engine, &summary, group.rows.len());
        }
    }
}

pub fn render(rows: &[Row], engines: &[&str]) -> String {
    let mut chart = Chart::default();
    chart.heading("Time over the fastest peer's time, geometric mean. Shorter is better.");
    for group in groups(rows) {
        chart.group(&group, engines);
    }
    document(WIDTH, chart.baseline + LINE_HEIGHT, &chart.elements)
}

/// `elements` on a white page.
pub fn document(width: usize, height: usize, elements: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"13\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{elements}</svg>\n"
    )
}
