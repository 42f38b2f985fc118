//! Time against number of bends, as an SVG.

use std::fmt::{self, Write};

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 340.0;
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 24.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = HEIGHT - 44.0;
const BENDS_PER_TICK: usize = 2;

/// Mid-tones on no background, so that one file suits light and dark pages.
const INK: &str = "#7d8590";
const COLOURS: [&str; 2] = ["#d9701a", "#2f81f7"];

#[derive(Clone, Copy)]
pub struct Point {
    pub bends: usize,
    pub seconds: f64,
    /// The true time is longer.
    pub is_cut_off: bool,
}

/// The extent of the axes.
struct Axes {
    most_bends: usize,
    /// Powers of ten of a second.
    lowest: i32,
    highest: i32,
}

pub fn svg(title: &str, lines: [(&str, &[Point]); 2]) -> Result<String, fmt::Error> {
    let axes = Axes::around(&lines.map(|(_, points)| points).concat());
    let mut out = String::new();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="13" fill="{INK}">"#
    )?;
    writeln!(out, "<title>{title}</title>")?;
    text(&mut out, (LEFT, 20.0), "start", title)?;
    axes.draw(&mut out)?;
    for (row, ((name, points), colour)) in lines.into_iter().zip(COLOURS).enumerate() {
        writeln!(out, r#"<g fill="{colour}">"#)?;
        draw_line(&mut out, &axes, points, colour)?;
        text(&mut out, (LEFT + 10.0, TOP + 18.0 * (row + 1) as f64), "start", name)?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")?;
    Ok(out)
}

impl Axes {
    fn around(points: &[Point]) -> Self {
        let decades = || points.iter().map(|point| point.seconds.log10().floor() as i32);
        Self {
            most_bends: points.iter().map(|point| point.bends).max().unwrap_or(1),
            lowest: decades().min().unwrap_or(0),
            highest: decades().max().unwrap_or(0) + 1,
        }
    }

    fn x(&self, bends: usize) -> f64 {
        LEFT + (RIGHT - LEFT) * bends as f64 / self.most_bends as f64
    }

    fn y(&self, seconds: f64) -> f64 {
        let share = (seconds.log10() - f64::from(self.lowest)) / f64::from(self.highest - self.lowest);
        BOTTOM + (TOP - BOTTOM) * share
    }

    fn draw(&self, out: &mut String) -> fmt::Result {
        for decade in self.lowest..=self.highest {
            let y = self.y(10f64.powi(decade));
            let (power, unit) = if decade < 0 { (decade + 3, "ms") } else { (decade, "s") };
            writeln!(out, r#"<path d="M{LEFT} {y:.1}H{RIGHT}" stroke="{INK}" stroke-opacity="0.3"/>"#)?;
            text(out, (LEFT - 8.0, y + 4.0), "end", &format!("{} {unit}", 10f64.powi(power)))?;
        }
        for bends in (0..=self.most_bends).step_by(BENDS_PER_TICK) {
            text(out, (self.x(bends), BOTTOM + 18.0), "middle", &bends.to_string())?;
        }
        text(out, ((LEFT + RIGHT) / 2.0, HEIGHT - 6.0), "middle", "bends")
    }
}

fn draw_line(out: &mut String, axes: &Axes, points: &[Point], colour: &str) -> fmt::Result {
    let place = |point: &Point| (axes.x(point.bends), axes.y(point.seconds));
    let corners: Vec<String> = points.iter().map(place).map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    writeln!(
        out,
        r#"<polyline points="{}" fill="none" stroke="{colour}" stroke-width="2"/>"#,
        corners.join(" ")
    )?;
    for point in points {
        let (x, y) = place(point);
        if point.is_cut_off {
            writeln!(out, r#"<path d="M{x:.1} {y:.1}m0 -7l6 11h-12z"/>"#)?;
            text(out, (x, y - 12.0), "middle", "cut off")?;
        } else {
            writeln!(out, r#"<circle cx="{x:.1}" cy="{y:.1}" r="3"/>"#)?;
        }
    }
    Ok(())
}

fn text(out: &mut String, (x, y): (f64, f64), anchor: &str, words: &str) -> fmt::Result {
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}
