import type { Theme } from "vitepress";
import DefaultTheme from "vitepress/theme";
import { defineAsyncComponent } from "vue";
import BlockFigure from "../figures/BlockFigure.vue";
import LayoutFigure from "../figures/LayoutFigure.vue";
import LoopFigure from "../figures/LoopFigure.vue";
import TimelineFigure from "../figures/TimelineFigure.vue";
import { keepPlace } from "./place.ts";
import "./book.css";
import "./code.css";
import "./figures.css";
import "./figure-layouts.css";

export default {
  extends: DefaultTheme,
  setup: keepPlace,
  enhanceApp({ app }) {
    app.component("TimelineFigure", TimelineFigure);
    app.component("LayoutFigure", LayoutFigure);
    app.component("LoopFigure", LoopFigure);
    app.component("BlockFigure", BlockFigure);
    // These carry pictures, and every chapter's source, which other pages should not have to load.
    app.component(
      "FrontFigure",
      defineAsyncComponent(() => import("../figures/FrontFigure.vue")),
    );
    app.component(
      "CompareFigure",
      defineAsyncComponent(() => import("../figures/CompareFigure.vue")),
    );
  },
} satisfies Theme;
