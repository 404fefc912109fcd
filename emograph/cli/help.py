"""The top-level help: commands by task, each with an example."""

from typing import Any

from typer.core import TyperGroup

# A command's example, and what it is for.
TASKS = {
    "Start here": {
        "explore": "Do it all in your web browser",
        "sample forum.csv": "Write a made-up forum to try",
        "inspect forum.csv": "See how an export is read",
        "report forum.csv": "Write a page on what happened",
        "demo": "Run the paper's model in Neo4j",
    },
    "Ask about your forum": {
        "effects forum.csv": "Does anger spread here?",
        "forecast forum.csv --for 7d": "What comes next?",
        "what-if forum.csv --try slow-mode": "What would a measure change?",
        "backtest forum.csv": "How good are the forecasts?",
        "communities forum.csv": "Which groups are there?",
    },
    "Explore the graph in Neo4j": {
        "import forum.csv --name forum": "Store an export as a run",
        "query forum angriest_posts": "Ask a named query, or Cypher",
        "browse forum": "Draw a run in Neo4j Browser",
        "bloom forum --out forum.json": "Write a perspective for Bloom",
        "analyses forum": "List its stored communities",
    },
    "Simulate the paper's model": {
        "run --steps 2w --name blog": "Simulate a blog",
        "resume blog --steps 4w": "Continue a run",
        "branch blog calm --at 1w --steps 2w": "Fork a run",
        "config paper": "Print a config to edit",
        "fit forum.csv --out forum.toml": "Fit a config to a log",
        "compare paper mine.toml": "Compare configs over many seeds",
        "sweep --vary decay=0.01:0.1:5": "Try a range of values",
        "sensitivity --vary decay=0.01:0.1": "Find the parameters that matter",
        "replicate": "Check the paper's results",
    },
    "Manage runs": {
        "runs": "List the runs in Neo4j",
        "show blog": "Describe a run",
        "export blog blog.csv": "Write a run to a file",
        "load ./folder --name blog": "Store a run folder in Neo4j",
        "copy blog --to neo4j+s://HOST": "Copy a run to another server",
        "delete blog": "Delete a run",
        "db stop": "Stop, start or check Neo4j",
    },
    "Repeat how the paper preset was made": {
        "search-readings --rounds 2": "Search readings and inputs",
        "fit-preset": "Fit the preset again",
    },
}
_WIDTH = max(len(example) for examples in TASKS.values() for example in examples)


class ByTask(TyperGroup):
    def format_commands(self, ctx: Any, formatter: Any) -> None:
        for task, examples in TASKS.items():
            with formatter.section(task):
                for example, purpose in examples.items():
                    formatter.write(f"  {example:<{_WIDTH}}  {purpose}\n")
        formatter.write("\nFor a command's options: emograph COMMAND --help\n")
