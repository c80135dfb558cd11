/** Each layer, and the other layers that it may import. Data moves one way: outside → model → report → outside. */
const PURE = {
  "src/model": [],
  "src/parse": ["src/model"],
  "src/analysis": ["src/model"],
  "src/rules": ["src/model", "src/analysis"],
  templates: ["src/model", "src/analysis"],
};
const OUTSIDE = {
  "src/runtime": ["src/model", "src/parse"],
  "src/files": ["src/model", "src/parse"],
  "src/azure": ["src/model", "src/parse", "src/analysis"],
  "src/store": ["src/model", "src/runtime"],
  "src/slack": ["src/model", "src/parse", "src/runtime", "templates"],
};
const LAYERS = {
  ...PURE,
  ...OUTSIDE,
  "src/features": [...Object.keys(PURE), ...Object.keys(OUTSIDE)],
  handlers: ["src/model", "src/parse", "src/runtime", "src/slack", "src/features", "templates"],
  sandbox: ["src/model", "src/parse", "src/analysis", "src/runtime", "src/azure", "src/slack"],
};

const within = (folders) => `^(${folders.join("|")})/`;
const OUTSIDE_PACKAGES = "^node_modules/(@slack/(?!types)|@azure/|@electric-sql/|pg/|pg-boss/|kysely/|pino/|ws/)";

module.exports = {
  forbidden: [
    ...Object.entries(LAYERS).map(([layer, allowed]) => ({
      name: `layer-${layer.replace("src/", "")}`,
      severity: "error",
      from: { path: within([layer]) },
      to: { path: within(["src", "handlers", "templates", "sandbox"]), pathNot: within([layer, ...allowed]) },
    })),
    {
      name: "pure-layers-do-no-io",
      severity: "error",
      from: { path: within(Object.keys(PURE)) },
      to: { path: [OUTSIDE_PACKAGES, "^(node:)?(fs|net|tls|https?|child_process|os|process)(/|$)"] },
    },
    {
      name: "library-loads-no-outside-system",
      severity: "error",
      from: { path: "^src/index\\.ts$" },
      to: { path: [OUTSIDE_PACKAGES, within(["src/azure", "src/slack", "src/store"])], reachable: true },
    },
    {
      name: "no-cycles",
      severity: "error",
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } },
    },
    {
      name: "no-development-packages",
      severity: "error",
      from: {},
      to: { dependencyTypes: ["npm-dev", "npm-no-pkg"], dependencyTypesNot: ["type-only"] },
    },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "node", "default", "types"] },
  },
};
