"""Reaching into a page that is open in the browser."""


def model(name):
    return f"Bokeh.documents.map(d => d.get_model_by_name('{name}')).find(Boolean)"


def point_at(page, position):
    x, y = page.evaluate(
        f"""([x, y]) => {{
            const view = Bokeh.index.get_one({model("map")}), box = view.el.getBoundingClientRect();
            return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)];
        }}""",
        position.tolist(),
    )
    page.mouse.move(x, y)
