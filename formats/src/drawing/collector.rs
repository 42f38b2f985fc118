//! Gathers the curves of a drawing that the user sees or has chosen, within the limits.

use std::collections::BTreeSet;

use super::limits::{self, MAX_PIECES, MAX_SAMPLES};
use super::words::quoted;
use super::{Curve, Drawing, Geometry, ReadOptions, Shape};
use crate::{FormatError, Warning};

/// Longer names are cut, because a copy goes with every curve.
const LONGEST_NAME: usize = 255;
const MAX_LAYERS_LISTED: usize = 30;

#[derive(Default)]
pub(super) struct Collector {
    chosen_layer: Option<String>,
    /// Every layer with something that could be wire.
    layers: BTreeSet<String>,
    /// The layer of what was admitted last.
    layer: Option<String>,
    curves: Vec<(Curve, Option<String>)>,
    samples: usize,
    first_hidden: Option<String>,
    warnings: Vec<Warning>,
}

impl Collector {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self { chosen_layer: options.layer.clone(), ..Self::default() }
    }

    /// A chosen layer is to be read even if the file hides it.
    pub(super) fn is_chosen(&self, layer: &str) -> bool {
        fn folded(name: &str) -> impl Iterator<Item = char> {
            name.trim().chars().flat_map(char::to_lowercase)
        }
        self.chosen_layer.as_ref().is_some_and(|chosen| folded(chosen).eq(folded(layer)))
    }

    /// Whether to read an entity that lies on these layers, the innermost last.
    pub(super) fn admits(
        &mut self,
        layers: &[&str],
        is_hidden: bool,
        place: impl FnOnce() -> String,
    ) -> bool {
        let shortened = |name: &&str| name[..name.floor_char_boundary(LONGEST_NAME)].to_owned();
        self.layers.extend(layers.iter().map(shortened));
        if self.chosen_layer.is_some() && !layers.iter().any(|layer| self.is_chosen(layer)) {
            return false;
        }
        if is_hidden {
            self.first_hidden.get_or_insert_with(place);
        }
        self.layer = layers.last().map(shortened);
        !is_hidden
    }

    /// Adds shapes in world coordinates, or gives their error its place.
    pub(super) fn add(
        &mut self,
        shapes: Result<Vec<Shape>, FormatError>,
        place: &str,
    ) -> Result<(), FormatError> {
        let placed = |error: FormatError| if error.place.is_none() { error.at(place) } else { error };
        for shape in shapes.map_err(placed)? {
            self.count(&shape).map_err(placed)?;
            self.curves.push((Curve { shape, place: place.to_owned() }, self.layer.clone()));
        }
        Ok(())
    }

    /// Only the first warning with each code is kept.
    pub(super) fn warn(&mut self, code: &'static str, text: impl Into<String>) {
        if self.warnings.iter().all(|warning| warning.code != code) {
            self.warnings.push(Warning::new(code, text));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.curves.is_empty()
    }

    /// `no_curves` is the error for a file that has none at all.
    pub(super) fn finish(
        mut self,
        millimetres_per_unit: Option<f64>,
        no_curves: FormatError,
    ) -> Result<Drawing, FormatError> {
        if self.is_empty() {
            return Err(self.why_empty().unwrap_or(no_curves));
        }
        if let Some(place) = self.first_hidden.take() {
            self.warn("hidden-curves", format!("hidden curves are left out, the first being {place}"));
        }
        // Where a border or a guide line is in the way, its layer tells the user what to choose.
        let has_several_layers = self.curves.iter().any(|(_, layer)| *layer != self.curves[0].1);
        let curves = self.curves.into_iter().map(|(curve, layer)| match layer {
            Some(layer) if has_several_layers => {
                Curve { place: format!("{} on layer {}", curve.place, quoted(&layer)), ..curve }
            }
            _ => curve,
        });
        Ok(Drawing::of_geometry(Geometry::Curves(curves.collect()), millimetres_per_unit, self.warnings))
    }

    fn count(&mut self, shape: &Shape) -> Result<(), FormatError> {
        let check = |numbers: &[f64]| numbers.iter().try_for_each(|&value| limits::bounded(value).map(drop));
        match shape {
            Shape::Line { from, to } => check([*from, *to].as_flattened())?,
            // The centre of a nearly straight arc may be far beyond the limit.
            Shape::Arc { from, centre, axis, .. } => {
                check([*from, centre.map(|value| value * 1e-7), *axis].as_flattened())?;
            }
            Shape::Smooth(points) => {
                check(points.as_flattened())?;
                self.samples += points.len();
            }
        }
        if self.samples > MAX_SAMPLES {
            return Err(limits::too_many(MAX_SAMPLES, "points on smooth curves"));
        }
        if self.curves.len() == MAX_PIECES {
            return Err(limits::too_many(MAX_PIECES, "curves"));
        }
        Ok(())
    }

    fn why_empty(&self) -> Option<FormatError> {
        let mut names: Vec<_> = self.layers.iter().take(MAX_LAYERS_LISTED).map(|name| quoted(name)).collect();
        if self.layers.len() > names.len() {
            names.push(format!("and {} more", self.layers.len() - names.len()));
        }
        let choose = format!("set --layer to one of {}", names.join(", "));
        if let Some(place) = &self.first_hidden {
            let can_choose = self.chosen_layer.is_none() && !names.is_empty();
            let remedy = if can_choose { format!(", or {choose}") } else { String::new() };
            let remedy = format!("make the wire's centreline visible and export it again{remedy}");
            return Some(FormatError::new("every curve is hidden, like this one", remedy).at(place));
        }
        let problem = format!("there is no curve on a layer {}", quoted(self.chosen_layer.as_ref()?));
        let remedy = if names.is_empty() { "leave --layer out for this file".into() } else { choose };
        Some(FormatError::new(problem, remedy))
    }
}
