// What depends on the size of the screen: the symbols, the scale bar, the note and the choice of town names.
const EARTH_RADIUS_KM = 6371
const MOST_TOWNS = 16, FOREMOST_TOWNS = 3, TYPE_PX = 11.5

function element(parent, name) {
  const child = parent.appendChild(document.createElement("div"))
  child.className = name
  return child
}

// Sizes are stated for 13 px type; key.css scales the key alike.
const magnification = (view) => parseFloat(getComputedStyle(view.el).fontSize) / 13

function magnify(view) {
  const {transform} = layer("events").glyph.size, factor = magnification(view)
  if (view.el.dataset.factor == factor) return
  view.el.dataset.factor = factor
  // Text on the canvas does not inherit the page's size.
  const type = `${TYPE_PX * factor}px`
  for (const name of ["towns", "halos"]) layer(name).glyph.setv({text_font_size: {value: type}}, {sync: false})
  for (const axis of [...plot.below, ...plot.left]) axis.setv({major_label_text_font_size: type}, {sync: false})
  transform.setv({args: {factor}}, {sync: false})
  for (const name of ["events", "highlight", "mainshock", "handles"]) layer(name).data_source.change.emit()
}

// True at the latitude of the middle of the view, which is named where the edges differ by a tenth.
function draw_scale(bar, view) {
  const [left, bottom, right, top] = bounds()
  const across_km = (right - left) / RADIUS_M * EARTH_RADIUS_KM * cos(latitude_of((bottom + top) / 2) * DEGREE)
  const power = 10 ** Math.floor(Math.log10(across_km / 5))
  const length_km = power * [5, 2, 1].find((step) => step * power <= across_km / 5 || step == 1)
  bar.style.width = `${length_km / across_km * view.frame.bbox.width}px`
  bar.textContent = `${length_km.toLocaleString("en-US", {maximumSignificantDigits: 1})} km`
  const [south, middle, north] = [bottom, (bottom + top) / 2, top].map(latitude_of)
  if ([south, north].some((edge) => Math.abs(cos(edge * DEGREE) / cos(middle * DEGREE) - 1) > 0.1)) {
    bar.dataset.where = `at ${Math.abs(middle).toFixed(0)}°${middle < 0 ? "S" : "N"}`
  } else {
    delete bar.dataset.where
  }
}

// In their order, each name is kept if it is wholly in view and clear of everything kept before it.
// The foremost may lie over the mainshock, since the town at the heart of a sequence must be named.
function choose_towns(view, ruler, bar) {
  const source = layer("towns").data_source, {x, y, name, shown, align, offset} = source.data
  const {bbox, x_scale, y_scale} = view.frame
  const em = TYPE_PX * magnification(view)
  ruler.font = `${em}px ${layer("towns").glyph.text_font.value}`
  const square = (x, y, half) => {
    const sx = x_scale.compute(x), sy = y_scale.compute(y)
    return [sx - half, sy - half, sx + half, sy + half]
  }
  const marks = layer("mainshock").data_source.data
  const taken = [
    [bbox.left, bbox.bottom - 3 * em, bbox.left + bar.offsetWidth + 5 * em, bbox.bottom],
    [bbox.right - 44, bbox.top, bbox.right, bbox.top + 150],
  ]
  let count = 0, changed = false
  for (let index = 0; index < x.length; index++) {
    const [west, top, east, bottom] = square(x[index], y[index], 0.6 * em)
    let side = 0
    if (count < MOST_TOWNS && bbox.contains(west, top) && bbox.contains(east, bottom)) {
      const width = TOWN_OFFSET_PX + ruler.measureText(name[index]).width - 0.6 * em
      const ends = (side) => side > 0 ? [west, east + width] : [west - width, east]
      const clear = ([left, right]) => bbox.left < left && right < bbox.right
        && taken.every((box) => right < box[0] || bottom < box[1] || left > box[2] || top > box[3])
      // A name points away from the aftershocks in the middle, if it can.
      side = (west < bbox.hcenter ? [-1, 1] : [1, -1]).find((side) => clear(ends(side))) ?? 0
      const [left, right] = ends(side)
      if (side) taken.push([left - em, top - 0.7 * em, right + em, bottom + 0.7 * em])
    }
    const keep = side != 0
    changed ||= offset[index] != side * TOWN_OFFSET_PX
    offset[index] = side * TOWN_OFFSET_PX
    align[index] = side < 0 ? "right" : "left"
    shown[index] = Number(keep)
    count += keep
    if (keep && count == FOREMOST_TOWNS) taken.push(...Array.from(marks.x, (x, at) => square(x, marks.y[at], 1.2 * em)))
  }
  if (changed) source.change.emit()
}

// Returns the element that lies over the map's frame.
function keep_furniture(view) {
  const frame = element(view.shadow_el, "map-frame")
  const bar = element(frame, "map-scale"), note = element(frame, "map-note")
  // Panel replaces a figure's own stylesheets.
  frame.appendChild(document.createElement("style")).textContent = STYLE
  const ruler = document.createElement("canvas").getContext("2d")
  let queued = false

  function draw() {
    queued = false
    const {left, top, width, height} = view.frame.bbox
    if (width < 2 || height < 2) return
    if (!frame.isConnected) view.shadow_el.append(frame)
    frame.style.cssText = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${height}px`
    note.textContent = link.picking ? `Click the mainshock. ${link.note}` : link.note
    magnify(view)
    draw_scale(bar, view)
    choose_towns(view, ruler, bar)
  }

  function queue() {
    if (!queued) queueMicrotask(draw)
    queued = true
  }

  const sources = ["towns", "mainshock"].map((name) => layer(name).data_source.properties.data)
  for (const part of [plot.x_range, plot.y_range, link, plot.properties.inner_width, plot.properties.inner_height, ...sources]) {
    view.connect(part.change, queue)
  }
  queue()
  return frame
}
