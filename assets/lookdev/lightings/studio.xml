<!-- Soft boxes with no colour. -->
<scene version="3.0.0">
    <include filename="../../ball/studio.xml"/>
    <include filename="../$props.xml"/>
</scene>
