// The zone's handles from the keyboard: each is a stop for Tab, and the arrows move it.
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1]}
const STEP_SHARE = 0.01, LEAST_STEP_DEG = 0.001, TURN_DEG = 1, WITH_SHIFT = 5
// Neither axis may pass the other: the two would change names under the user's hand.
const NUDGES = {
  centre: {
    hint: "Arrows move the zone",
    apply: (zone, right, up, step) => ({
      latitude: clamp(zone.latitude + up * step, -85, 85),
      longitude: zone.longitude + right * step / cos(zone.latitude * DEGREE),
    }),
  },
  major: {
    hint: "Up and down stretch the zone; left and right turn it",
    apply: (zone, right, up, step) => ({
      major: clamp(zone.major + up * step, zone.minor, LONGEST_DEG),
      azimuth: zone.azimuth + right * TURN_DEG,
    }),
  },
  minor: {
    hint: "Up widens the zone; down narrows it",
    apply: (zone, right, up, step) => ({minor: clamp(zone.minor + (right + up) * step, SHORTEST_DEG, zone.major)}),
  },
}

function keep_keys(view, frame, nudge) {
  const stops = Object.entries(NUDGES).map(([name, {hint, apply}]) => {
    const stop = element(frame, "map-stop")
    Object.assign(stop, {tabIndex: 0, role: "application", ariaLabel: `${hint}. Shift goes faster.`})
    stop.dataset.handle = name
    stop.addEventListener("focus", place)
    stop.addEventListener("keydown", (event) => {
      if (!(event.key in ARROWS) || event.altKey || event.ctrlKey || event.metaKey) return
      event.preventDefault()
      const [right, up] = ARROWS[event.key].map((sign) => sign * (event.shiftKey ? WITH_SHIFT : 1))
      const step = Math.max(STEP_SHARE * (latitude_of(plot.y_range.end) - latitude_of(plot.y_range.start)), LEAST_STEP_DEG)
      nudge((zone) => ({...zone, ...apply(zone, right, up, step)}))
    })
    return stop
  })

  // A handle that is out of view has its ring at the nearest edge.
  function place() {
    const {x, y, name} = layer("handles").data_source.data, {bbox, x_scale, y_scale} = view.frame
    for (const stop of stops) {
      const at = name.indexOf(stop.dataset.handle)
      stop.hidden = link.picking || at < 0
      stop.style.setProperty("--x", `${clamp(x_scale.compute(x[at]) - bbox.left, 0, bbox.width)}px`)
      stop.style.setProperty("--y", `${clamp(y_scale.compute(y[at]) - bbox.top, 0, bbox.height)}px`)
    }
  }

  for (const part of [layer("handles").data_source.properties.data, link.properties.picking, plot.x_range, plot.y_range]) {
    view.connect(part.change, place)
  }
  place()
}
