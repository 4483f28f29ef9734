// The libraries of the event table and of the drop zone load once the page is drawn, or when one is first shown.
addEventListener("DOMContentLoaded", () => {
  let loading = null
  const load = () => (loading ??= new Promise((resolve, reject) => {
    const onerror = () => {
      loading = null
      reject(new Error("The server did not send widgets.js."))
    }
    document.head.append(Object.assign(document.createElement("script"), {src: "widgets.js", onload: resolve, onerror}))
  }))

  function await_libraries(name, then = () => {}) {
    const view = Bokeh.require("base").default_resolver.get(`panel.models.${name}`).prototype.default_view.prototype
    const initialize = view.lazy_initialize
    view.lazy_initialize = async function () {
      await load()
      then()
      await initialize.call(this)
    }
    return view
  }

  // FilePond takes this painter if it finds one. Its own asks for every frame for good, even with no drop zone.
  const painter = window.__framePainter = {readers: [], writers: []}
  let painting = null
  const paint = () => [...painter.readers, ...painter.writers].forEach((step) => step(performance.now()))

  await_libraries("tabulator.DataTabulator")
  const dropper = await_libraries("file_dropper.FileDropper", () => {
    FilePond.registerPlugin(FilePondPluginFileValidateType, FilePondPluginFileValidateSize)
    painting ??= setInterval(paint, 33)
  })
  // Its own would register those plug-ins before they have come.
  delete dropper.initialize

  const when_drawn = () => Bokeh.documents[0]?.is_idle ? setTimeout(load, 300) : setTimeout(when_drawn, 200)
  when_drawn()
})
