// The value of the forecast's layer under the pointer.

// The step of some rising nodes that holds a value, and how far along it; null beyond them.
function step_of(nodes, value) {
  const above = nodes.findIndex((node) => node > value)
  return above < 1 ? null : [above - 1, (value - nodes[above - 1]) / (nodes[above] - nodes[above - 1])]
}

function value_at(latitude, longitude) {
  const {latitudes: [rows], longitudes: [columns], values: [values]} = link.surface.data
  const row = rows && step_of(rows, latitude), column = rows && step_of(columns, longitude)
  if (!row || !column) return null
  const [[i, up], [j, right]] = [row, column]
  const across = (i) => (1 - right) * values[i * columns.length + j] + right * values[i * columns.length + j + 1]
  return (1 - up) * across(i) + up * across(i + 1)
}

const SPELLINGS = {
  chance: (value) => value > 0.99 ? "> 99%" : value < 0.01 ? "< 1%" : `${Math.round(100 * value)}%`,
  count: (value) => value > 0 ? value.toLocaleString("en-US", {maximumSignificantDigits: 2}) : null,
  // The classes are bounds and numerals in turn, rising.
  intensity: (value, classes) => {
    const at = classes.findLastIndex((own, index) => index % 2 == 0 && value >= Number(own))
    return at < 0 ? `Under ${classes[1]}` : `${classes[at + 1]} (${(Math.floor(10 * value) / 10).toFixed(1)})`
  },
}

function keep_readout(view, frame) {
  const readout = element(frame, "map-readout"), surface = view.canvas_view.events_el
  surface.addEventListener("pointerleave", () => readout.textContent = "")
  surface.addEventListener("pointermove", (event) => {
    const {left, top} = surface.getBoundingClientRect(), {bbox, x_scale, y_scale} = view.frame
    const sx = event.clientX - left, sy = event.clientY - top, [spelling, meaning, ...classes] = link.reading
    const free = spelling && event.buttons == 0 && bbox.contains(sx, sy)
    const value = free ? value_at(latitude_of(y_scale.invert(sy)), longitude_of(x_scale.invert(sx))) : null
    const told = value == null ? null : SPELLINGS[spelling](value, classes)
    readout.textContent = told ? `${told} ${meaning}` : ""
    readout.style.left = `${clamp(sx - bbox.left - readout.offsetWidth / 2, 0, bbox.width - readout.offsetWidth)}px`
    readout.style.top = `${Math.min(sy - bbox.top + 28, bbox.height - readout.offsetHeight)}px`
  })
}
