"use strict";

data.charts.forEach((chart, index) => {
  const axis = (title, own) => ({ title: { text: title, standoff: 8 }, zeroline: false, ...own });
  draw(`chart-${index}`, chart.traces, {
    colorway: [...COLOURS.slice(1), "#1f2933", COLOURS[0]],
    showlegend: chart.traces.length > 1,
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    ...chart.layout,
    xaxis: axis(chart.x_title, chart.layout.xaxis),
    yaxis: axis(chart.y_title, chart.layout.yaxis),
  });
});
