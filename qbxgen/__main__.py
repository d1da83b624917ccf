from qbxgen.cli.main import main

raise SystemExit(main())
