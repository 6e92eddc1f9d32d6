// Types that most of the player's modules name in their comments. deno.json makes them global.

type Message = Record<string, any>;
type Axes = import("./charts/axes.js").Axes;
