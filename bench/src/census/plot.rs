//! The spreads as an SVG plot: every pattern's ratio, from the best to the worst, on a log scale.

use super::spread::Spread;
use crate::table::figure;

const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 440.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 104.0;
const BOTTOM: f64 = HEIGHT - 48.0;
/// A curve has about this many points, the best and the worst pattern among them.
const POINTS: usize = 500;
const COLOURS: [&str; 3] = ["#d9480f", "#1971c2", "#2b8a3e"];

/// The vertical axis, from one power of ten to another.
struct Scale {
    lowest: i32,
    highest: i32,
}

impl Scale {
    fn covering(spreads: &[Spread<'_>]) -> Scale {
        let logs = |rank| spreads.iter().map(move |spread| spread.percentile(rank).log10());
        Scale {
            lowest: logs(0).fold(-1.0, f64::min).floor() as i32,
            highest: logs(100).fold(1.0, f64::max).ceil() as i32,
        }
    }

    fn y(&self, ratio: f64) -> f64 {
        let share =
            (ratio.log10() - f64::from(self.lowest)) / f64::from(self.highest - self.lowest);
        BOTTOM - share * (BOTTOM - TOP)
    }
}

fn x(share: f64) -> f64 {
    LEFT + share * (RIGHT - LEFT)
}

fn text(x: f64, y: f64, attributes: &str, text: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {attributes}>{text}</text>\n")
}

fn axes(scale: &Scale) -> String {
    let mut svg = String::new();
    for power in scale.lowest..=scale.highest {
        let ratio = 10_f64.powi(power);
        let (y, colour) = (scale.y(ratio), if power == 0 { "#212529" } else { "#dee2e6" });
        svg += &format!("<path d=\"M{LEFT} {y:.1}H{RIGHT}\" stroke=\"{colour}\"/>\n");
        let label = format!("{ratio:.*}", (-power).max(0) as usize);
        svg += &text(LEFT - 8.0, y + 4.0, r#"text-anchor="end""#, &label);
    }
    let centred = r#"text-anchor="middle""#;
    for percent in (0..=100).step_by(25) {
        svg += &text(x(f64::from(percent) / 100.0), BOTTOM + 18.0, centred, &format!("{percent}%"));
    }
    svg + &text(x(0.5), BOTTOM + 38.0, centred, "patterns, from Pawl's best to its worst")
}

fn curve(spread: &Spread<'_>, scale: &Scale, colour: &str) -> String {
    let last = spread.timings().len() - 1;
    let point = |index: usize| {
        let ratio = spread.timings()[index].ratio();
        format!("{:.1},{:.1} ", x(index as f64 / last.max(1) as f64), scale.y(ratio))
    };
    let points: String = (0..last).step_by(last / POINTS + 1).chain([last]).map(point).collect();
    format!(
        "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n"
    )
}

fn legend(spread: &Spread<'_>) -> String {
    let (name, peer) = (spread.model.name(), spread.model.peer());
    let (mean, worst) = (figure(spread.geometric_mean()), figure(spread.percentile(100)));
    format!("{name}, against {peer}: mean {mean}, worst {worst}")
}

pub fn render(spreads: &[Spread<'_>]) -> String {
    let scale = Scale::covering(spreads);
    let title = "Pawl's time over PCRE2's, for each pattern. Above 1, Pawl loses.";
    let mut svg = text(LEFT, 24.0, r#"font-weight="bold""#, title) + &axes(&scale);
    for ((spread, colour), line) in spreads.iter().zip(COLOURS).zip(0..) {
        svg += &curve(spread, &scale, colour);
        let fill = format!("fill=\"{colour}\"");
        svg += &text(LEFT, 46.0 + 18.0 * f64::from(line), &fill, &legend(spread));
    }
    crate::chart::document(WIDTH as usize, HEIGHT as usize, &svg)
}
