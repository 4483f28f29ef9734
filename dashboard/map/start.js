// Runs often, and sets up each view of the plot once.
const layer = (name) => plot.renderers.find((renderer) => renderer.name == name)

for (const view of plot.x_range.linked_plots) {
  if (!("map" in view.el.dataset)) {
    view.el.dataset.map = ""
    keep_viewport(view)
    const nudge = keep_editor(view)
    const frame = keep_furniture(view)
    keep_keys(view, frame, nudge)
    keep_readout(view, frame)
  }
}
