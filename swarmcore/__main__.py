from swarmcore.cli import main

raise SystemExit(main())
