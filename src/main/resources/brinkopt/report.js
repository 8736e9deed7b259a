// Moving a slider shows its view, at its slice.
for (const control of document.querySelectorAll(".sliders div")) {
  const slider = control.querySelector("[type=range]");
  control.addEventListener("input", () => {
    control.querySelector("[type=radio]").checked = true;
    control.querySelector("output").textContent = slider.dataset.places.split(";")[slider.value];
    for (const view of document.querySelectorAll("[data-view]")) {
      view.hidden = view.dataset.view !== slider.name;
    }
    for (const layer of document.querySelectorAll(`[data-view=${slider.name}] [data-slice]`)) {
      layer.setAttribute("display", layer.dataset.slice === slider.value ? "inline" : "none");
    }
  });
}
